"""The commands that issue a selection: sheet, replay, schedule and epanet."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from selector.cli.commands import (
    BAD_INPUT,
    NO_ANSWER,
    AsFormat,
    Db,
    Format,
    Options,
    answer,
    command,
    emit_data,
    progress_bar,
    remark,
    save,
)
from selector.errors import SelectorError
from selector.files import read_bytes, write_bytes
from selector.reports.blocks import Facts
from selector.reports.selection import notes_text, selection_blocks
from selector.reports.sheet_options import SHEET_OPTIONS
from selector.selection.options import SELECT_OPTIONS
from selector.selection.request import local_request
from selector.selection.result import Candidate, Result
from selector.tasks import sheets
from selector.tasks.opening import opened
from selector.tasks.schedule_options import SCHEDULE_OPTIONS
from selector.text.options import Option, as_texts, only_of
from selector.text.units import EPANET_FLOW_UNITS

app = typer.Typer()

Model = Annotated[str | None, typer.Argument(metavar="[MODEL]", help="The pump; by default the top candidate.")]
Logo = Annotated[Path | None, typer.Option(metavar="FILE", help="A PNG, JPEG or SVG for the sheet's corner.")]
FLOW_UNITS = Option(
    "flow_units",
    "text",
    "The network's flow units; by default those of --flow, else LPS or GPM.",
    "EPANET",
    choices=tuple(map(str.lower, EPANET_FLOW_UNITS)),
)


def _chosen(options: Options, model: str | None, db: str | None) -> tuple[Result, Candidate]:
    request = local_request(only_of(SELECT_OPTIONS, options))
    with opened(db) as catalog:
        result, pump = sheets.choose(catalog, request, model)
    if pump is None:
        answer("table", result, lambda: selection_blocks(result))
        remark("Nothing was written.")
        raise typer.Exit(NO_ANSWER)
    return result, pump


@command(
    app, "sheet", (*SELECT_OPTIONS, *SHEET_OPTIONS), "sheet --flow '100 m3/h' --head '32 m' --tag P-101 -o P-101.pdf"
)
def sheet(
    options: Options,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The PDF to write.")],
    pump: Model = None,
    logo: Logo = None,
    db: Db = None,
) -> None:
    """Write a two-page selection sheet as PDF."""
    from selector.reports.sheet import LARGEST_LOGO, sheet_pdf

    if output.suffix.lower() != ".pdf":
        raise SelectorError(f"{output}: name a sheet that ends in .pdf")
    titles = as_texts(SHEET_OPTIONS, only_of(SHEET_OPTIONS, options))
    save(output, sheet_pdf(*_chosen(options, pump, db), titles, read_bytes(logo, LARGEST_LOGO) if logo else None))


@command(app, "replay", example="replay P-101.pdf")
def replay(
    file: Annotated[Path, typer.Argument(help="A sheet that 'selector sheet' wrote.")],
    format: AsFormat = Format.TABLE,
    db: Db = None,
) -> None:
    """Run a sheet's selection again on today's catalog, and say whether it holds."""
    record = sheets.read_record(str(file), read_bytes(file, sheets.LARGEST_SHEET))
    with opened(db) as catalog:
        found = sheets.replay(catalog, record)
    verdict = f"The sheet for {found.pump} {'holds' if found.holds else 'no longer holds'}."
    answer(
        format,
        found,
        lambda: [verdict, Facts("", [("-", change.message) for change in found.changes]), notes_text(found.notes)],
    )
    if not found.holds:
        raise typer.Exit(NO_ANSWER)


@command(app, "schedule", SCHEDULE_OPTIONS, "schedule duties.xlsx -o results.xlsx --sheets sheets")
def schedule(
    options: Options,
    file: Annotated[Path, typer.Argument(help="A CSV or workbook with a tag, a flow and a head in each row.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The .xlsx or .csv to write.")],
    folder: Annotated[
        Path | None, typer.Option("--sheets", metavar="DIR", help="Also write a PDF for each tag here.")
    ] = None,
    logo: Logo = None,
    db: Db = None,
) -> None:
    """Select for every duty of a schedule.

    A column may be any option of select. Options given here hold for the rows that leave them empty.
    """
    from selector.importing.reader import sources_at
    from selector.reports.schedule import BAD, SELECTED, UNMET, schedule_sheets
    from selector.reports.spreadsheets import is_workbook_name, table_bytes
    from selector.tasks.schedule import answers, file_stem, read_schedule

    workbook = is_workbook_name(output.name)
    if file.is_dir() or output.resolve() == file.resolve():
        raise SelectorError(f"{file}: name one file of duties, and another for the results")
    rows, log = read_schedule(sources_at([file])[0], options)
    warnings, found = [finding.message for finding in log.findings], []
    with opened(db) as catalog, progress_bar() as progress:
        for each in answers(catalog, rows, options, file.parent):
            found.append(each)
            progress("Selecting", len(found) / len(rows))
        save(output, table_bytes(output.name, schedule_sheets(found, warnings, one_table=not workbook)))
        if folder:
            from selector.reports.sheet import LARGEST_LOGO, sheet_pdf

            picture, taken = read_bytes(logo, LARGEST_LOGO) if logo else None, set[str]()
            try:
                folder.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise SelectorError(f"{folder}: cannot be made ({error.strerror}); name another folder") from None
            for done, each in enumerate(found, 1):
                path = folder / f"{file_stem(each.tag, taken)}.pdf"
                if each.result and each.result.candidates:
                    write_bytes(path, sheet_pdf(each.result, each.result.candidates[0], each.titles, picture))
                elif path.exists():
                    warnings.append(f"{path} is from an earlier run; this one has no pump for {each.tag}")
                progress("Writing sheets", done / len(found))
    counts = Counter(each.status for each in found)
    troubles = [("warning", text) for text in warnings] + [
        (each.tag, each.trouble) for each in found if each.status != SELECTED
    ]
    answer(
        "table",
        None,
        lambda: [
            Facts("", troubles[:40]),
            f"{counts[SELECTED]} selected, {counts[UNMET]} without a pump, {counts[BAD]} with bad input.",
        ],
    )
    if counts[BAD] or counts[UNMET]:
        raise typer.Exit(BAD_INPUT if counts[BAD] else NO_ANSWER)


@command(
    app, "epanet", (*SELECT_OPTIONS, FLOW_UNITS), "epanet --flow '100 m3/h' --head '32 m' --flow-units LPS --pump-id P1"
)
def epanet(
    options: Options,
    pump: Model = None,
    pump_id: Annotated[str, typer.Option(metavar="ID", help="The pump's id in the network.")] = "P1",
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="By default it is printed.")
    ] = None,
    db: Db = None,
) -> None:
    """Export the selected pump, as trimmed, as EPANET curves."""
    from selector.reports.epanet import epanet_text

    asked = FLOW_UNITS.read(str(options["flow_units"])).upper() if options["flow_units"] else None
    result, chosen = _chosen(options, pump, db)
    show = result.request.display
    typed = next(
        (name for name, unit in EPANET_FLOW_UNITS.items() if unit == show.unit("flow")),
        "GPM" if show.system == "us" else "LPS",
    )
    text, remarks = epanet_text(chosen, asked or typed, pump_id)
    for line in remarks:
        remark(line)
    if output:
        save(output, text.encode())
    else:
        emit_data(text)
