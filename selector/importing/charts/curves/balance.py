"""Head, power and efficiency must agree: η = ρgQH/P. That tells which line is which, and which is left out."""

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.hydraulics.laws.power import hydraulic_power_w
from selector.importing.charts import tolerances as tol
from selector.importing.charts.axes.titles import family
from selector.importing.charts.curves.companions import ELECTRICAL
from selector.importing.charts.curves.heads import Plot

DISAGREE = "head, power and efficiency do not agree"


def implied_efficiency(head: Plot, power: Plot, flow_m3s: Floats) -> Floats:
    return hydraulic_power_w(flow_m3s, head.at(flow_m3s)) / power.at(flow_m3s)


def _flows(head: Plot, other: Plot) -> Floats:
    """Return flows that both have. Near either end, a small error in efficiency is a large share of it."""
    start, end = max(head.flow_m3s[0], other.flow_m3s[0]), min(head.flow_m3s[-1], other.flow_m3s[-1])
    return np.linspace(start, end, 21)[3:-3]


def _ratios(head: Plot, power: Plot, efficiency: Plot) -> Floats:
    """Return the stated efficiency over the implied one, wherever both are known."""
    flow_m3s = _flows(head, power)
    ratios = efficiency.at(flow_m3s) / implied_efficiency(head, power, flow_m3s)
    return np.asarray(ratios[np.isfinite(ratios)])


def _match(head: Plot, power: Plot, efficiency: Plot) -> bool:
    ratios = _ratios(head, power, efficiency)
    return power.line is not efficiency.line and len(ratios) > 5 and np.abs(ratios - 1).max() < tol.POWER_MATCHES


def settled(head: Plot, plots: list[Plot]) -> list[Plot]:
    """Return the readings of one head curve's companions, each with the reason if it is left out."""
    for power in _of("power", plots):
        best = np.nanmax(implied_efficiency(head, power, _flows(head, power)), initial=0)
        if not power.left_out and not tol.LOWEST_EFFICIENCY < 100 * best < tol.HIGHEST_EFFICIENCY:
            power.left_out, power.electrical = f"with its head, it gives an efficiency of {best:.0%}", False
    pairs = [
        (power, eta) for power in _of("power", plots) for eta in _of("efficiency", plots) if _match(head, power, eta)
    ]
    pairs.sort(key=lambda pair: -pair[1].values.max())
    paired = {plot for pair in pairs for plot in pair}
    plots = [plot for plot in plots if plot in paired or plot.line not in {each.line for each in paired}]
    own_pair = pairs[0] if pairs else ()
    if any(plot.left_out for plot in own_pair):  # what agrees with the motor's curve is the motor's too
        for plot in own_pair:
            plot.left_out = plot.left_out or ELECTRICAL
    for power, eta in pairs[1:]:  # of two pairs that agree, the less efficient includes the motor
        for plot in (each for each in (power, eta) if each not in own_pair):
            plot.left_out = plot.left_out or ELECTRICAL
        power.electrical = power.electrical or power not in own_pair
    doubts = {plot: _doubt(plot, plots, head) for plot in plots if plot not in paired and not plot.left_out}
    for plot, doubt in doubts.items():
        plot.left_out = doubt
    _keep_the_input(plots, pairs)
    return plots


def _of(quantity: str | None, plots: list[Plot]) -> list[Plot]:
    return [plot for plot in plots if family(plot.scale.quantity) == quantity]


def _doubt(plot: Plot, plots: list[Plot], head: Plot) -> str:
    """Return why a line that no other bears out cannot be stored; nothing if it can."""
    quantity, standing = family(plot.scale.quantity), [each for each in plots if not each.left_out]
    if any(each.line is plot.line and each is not plot for each in standing):
        return "nothing tells which scale it is drawn to"
    rivals = [each for each in _of(quantity, standing) if each is not plot]
    only_one_named = plot.label and plot.label.quantity and not any(each.label for each in rivals)
    if rivals and not (quantity == "npshr" and only_one_named):
        return f"nothing tells it from another curve of {quantity}"
    powers, efficiencies = _of("power", standing), _of("efficiency", standing)
    if quantity == "npshr" or not powers or not efficiencies:
        return ""
    power = plot if quantity == "power" else powers[0]
    ratios = _ratios(head, power, plot if quantity == "efficiency" else efficiencies[0])
    if not len(ratios) or np.median(np.abs(ratios - 1)) < tol.POWER_AGREES:
        return ""
    by_size = tol.LOWEST_MOTOR_EFFICIENCY
    lowest_motor_efficiency = np.interp(power.values.max(), list(by_size), list(by_size.values()))
    if 1 < np.median(ratios) < 1 / lowest_motor_efficiency:  # so the power may be what a motor draws
        # One that is called power is stored as it is printed, and the import's own check then questions it.
        return ELECTRICAL if plot is power and not power.named else ""
    return DISAGREE


def _keep_the_input(plots: list[Plot], pairs: list[tuple[Plot, Plot]]) -> None:
    """Keep the one curve that is surely the motor's input. The efficiency that agrees with it says nothing more."""
    inputs = [plot for plot in plots if plot.electrical]
    if len(inputs) == 1 and sum(plot.line is inputs[0].line for plot in plots) == 1:
        inputs[0].left_out = ""
        for eta in (eta for power, eta in pairs if power is inputs[0] and eta.left_out):
            eta.left_out = "it is wire to water, and follows from the input power"
