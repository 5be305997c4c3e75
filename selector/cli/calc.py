"""`selector calc`: hand calculations."""

from typing import Annotated

import typer

from selector.api import calculators
from selector.cli.commands import AsFormat, Db, Format, Options, command, new_app
from selector.cli.output import answer, emit
from selector.reports.blocks.block import Block, Facts
from selector.reports.blocks.calculations import similarity_blocks, specific_speed_blocks
from selector.reports.blocks.duty import duty_pairs, losses_grid
from selector.reports.blocks.selection import notes_text
from selector.selection.request.options import options_named

app = new_app("Specific speed, similar pumps and system head.")


@command(
    app,
    "specific-speed",
    calculators.SPECIFIC_SPEED_OPTIONS,
    'calc specific-speed --flow "0.35 m3/s" --head "60 m" --speed 1450',
)
def specific_speed(options: Options, format: AsFormat = Format.TABLE) -> None:
    """Give a duty's specific speed in each convention, and the pump type for it."""
    speeds = calculators.specific_speed(options)
    answer(format, speeds, lambda: specific_speed_blocks(speeds))


@command(
    app,
    "similar",
    calculators.SIMILAR_OPTIONS,
    'calc similar --flow "12000 gpm" --head "100 ft" --speed 850 --diameter "24 in" --scale 0.25 --to-speed 1750',
)
def similar(options: Options, format: AsFormat = Format.TABLE, db: Db = None) -> None:
    """Scale between model and prototype, or size a pump like a catalog's (--model) for a new duty."""
    similarity, request = calculators.similar(db, options)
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
    from selector.selection.request.system_file import EXAMPLE

    if example:
        return emit(EXAMPLE)
    duty, notes, request = calculators.system_head(options)
    blocks: list[Block] = [Facts("", duty_pairs(duty, request)), losses_grid(duty, request.display), notes_text(notes)]
    answer(format, {"duty": duty, "notes": notes}, lambda: blocks)
