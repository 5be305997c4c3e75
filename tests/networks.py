"""Small EPANET networks: pumps between a reservoir and a pipe that leads to a higher one."""

from contextlib import contextmanager

from epanet import toolkit

# EPANET turns a loss coefficient K into head as 0.02517 K Q²/d⁴, in feet and cubic feet a second.
_LOSS_S2M = 0.02517 / 0.3048


def network_text(pumps, curves, static_m, resistance_s2m5, *, series=False, units="CMH"):
    """`pumps` are (id, curve id, relative speed), and `curves` the text of [CURVES] and any further section."""
    us = units in ("CFS", "GPM", "MGD", "IMGD", "AFD")
    nodes = ["low", *(f"j{n}" for n in range(len(pumps) if series else 1))]
    links = [(nodes[n], nodes[n + 1]) if series else nodes for n in range(len(pumps))]
    lines = ["[JUNCTIONS]", *(f"{node} 0" for node in nodes[1:])]
    lines += ["[RESERVOIRS]", "low 0", f"high {static_m / (0.3048 if us else 1)}"]
    lines += ["[PIPES]", f"main {nodes[-1]} high 0.001 {1 / 0.0254 if us else 1000} 150 {resistance_s2m5 / _LOSS_S2M}"]
    lines += [
        "[PUMPS]",
        *(f"{name} {a} {b} HEAD {curve} SPEED {speed}" for (name, curve, speed), (a, b) in zip(pumps, links)),
    ]
    return "\n".join(
        [*lines, curves, "[OPTIONS]", f"UNITS {units}", "ACCURACY 0.00001", "[REPORT]", "MESSAGES NO", "[END]", ""]
    )


@contextmanager
def loaded(folder, text):
    (folder / "net.inp").write_text(text, encoding="utf-8")
    project = toolkit.createproject()
    toolkit.open(project, str(folder / "net.inp"), str(folder / "net.rpt"), "")
    toolkit.openH(project)
    try:
        yield project
    finally:
        toolkit.closeH(project)
        toolkit.close(project)
        toolkit.deleteproject(project)


def solve(folder, text, *links, value=toolkit.FLOW):
    with loaded(folder, text) as project:
        toolkit.initH(project, 0)
        toolkit.runH(project)
        return [toolkit.getlinkvalue(project, toolkit.getlinkindex(project, link), value) for link in links]
