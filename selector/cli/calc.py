"""`selector calc`: hand calculations."""

from typing import Annotated

import typer

from selector.cli.commands import AsFormat, Db, Format, Options, answer, command, emit, new_app
from selector.errors import OptionError
from selector.reports.blocks import Facts
from selector.reports.selection import duty_pairs, losses_grid, notes_text
from selector.selection import calculators
from selector.selection.duty import duty_notes, duty_of
from selector.selection.options import options_named
from selector.selection.request import local_request
from selector.tasks.opening import opened

app = new_app("Specific speed, similar pumps and system head.")


@command(
    app,
    "specific-speed",
    calculators.SPECIFIC_SPEED_OPTIONS,
    "calc specific-speed --flow '0.35 m3/s' --head '60 m' --speed 1450",
)
def specific_speed(options: Options, format: AsFormat = Format.TABLE) -> None:
    """Give a duty's specific speed in each convention, and the pump type for it."""
    from selector.reports.workings import specific_speed_blocks

    speeds = calculators.specific_speed(options)
    answer(format, speeds, lambda: specific_speed_blocks(speeds))


@command(
    app,
    "similar",
    calculators.SIMILAR_OPTIONS,
    "calc similar --flow '12000 gpm' --head '100 ft' --speed 850 --diameter '24 in' --scale 0.25 --to-speed 1750",
)
def similar(options: Options, format: AsFormat = Format.TABLE, db: Db = None) -> None:
    """Scale between model and prototype, or size a pump like a catalog's (--model) for a new duty."""
    from selector.reports.workings import similarity_blocks

    if options["model"]:
        with opened(db) as catalog:
            similarity, request = calculators.similar_pump(catalog, options)
    else:
        similarity, request = calculators.scale_model(options)
    answer(format, similarity, lambda: similarity_blocks(similarity, request.display))


@command(
    app,
    "system",
    options_named("flow", "units", "system", "liquid", "temperature", "density", "viscosity", "vapour_pressure"),
    "calc system --example > system.toml",
)
def system(
    options: Options,
    example: Annotated[bool, typer.Option("--example", help="Print a commented system file.")] = False,
    format: AsFormat = Format.TABLE,
) -> None:
    """Give a system file's head and NPSHa at a flow, term by term."""
    from selector.selection.system_file import EXAMPLE

    if example:
        return emit(EXAMPLE)
    if not options["system"]:
        raise OptionError("system", "is missing; name a system file, or print one to start from with --example")
    request = local_request(options, needs_flow=not options["flow"])
    duty = duty_of(request, request.flow_m3s)
    notes = duty_notes(request, duty)
    answer(
        format,
        {"duty": duty, "notes": notes},
        lambda: [Facts("", duty_pairs(duty, request)), losses_grid(duty, request.display), notes_text(notes)],
    )
