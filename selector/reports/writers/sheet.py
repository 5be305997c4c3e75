"""The selection sheet. Its words are gathered here and handed to `sheet.typ` as JSON, never as markup."""

import json
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import typst

from selector.errors import SelectorError
from selector.files import MEGABYTE, file_stem
from selector.reports.blocks import pump as figures
from selector.reports.blocks.block import Facts, Grid, filled, sentence
from selector.reports.blocks.conditions import conditions_grid
from selector.reports.blocks.duty import losses_grid
from selector.reports.blocks.energy import energy_grid, reduced_flow_grid
from selector.reports.blocks.phrases import pump_name, without_flags
from selector.reports.blocks.selection import checks_facts
from selector.reports.charts.chart import short
from selector.reports.charts.fonts import fonts, warn_of_boxes
from selector.reports.charts.selection import candidate_chart
from selector.reports.charts.svg import draw
from selector.reports.writers.sheet_record import ATTACHMENT, PROGRAM, TITLE_OPTIONS, record_of
from selector.selection.explain.duty import duty_notes, duty_of
from selector.selection.result import Candidate, Remark, Result
from selector.text.options import read_options
from selector.text.plain import plain

LARGEST_LOGO = 5 * MEGABYTE


_CHART_HEIGHTS_IN = (6.2, 5.7, 5.2, 4.7, 4.2, 3.7)  # the layout takes the tallest that fits


class Sheet(NamedTuple):
    result: Result
    pump: Candidate
    titles: Mapping[str, object]
    changes: Sequence[Remark] = ()  # since it was saved


def sheet_pdf(result: Result, pump: Candidate, given: Mapping[str, object], logo: bytes | None = None) -> bytes:
    return sheets_pdf([Sheet(result, pump, given)], logo)


def sheets_pdf(
    sheets: Sequence[Sheet], logo: bytes | None = None, title: str = "", cover: Sequence[Grid | Facts] = ()
) -> bytes:
    """Several sheets follow a cover, on the paper of the first, and each record is attached under its tag."""
    files, pages, taken = {"logo": logo or b""}, [], set[str]()
    paper = next(
        (
            _titles(sheet)["paper"] or ("letter" if sheet.result.request.display.system == "us" else "a4")
            for sheet in sheets
        ),
        "a4",
    )
    for number, sheet in enumerate(sheets):
        titles, chart = _titles(sheet), candidate_chart(sheet.pump, sheet.result.request, titled=False)
        charts = {
            f"chart-{number}-{at}.svg": (7.4 if paper == "letter" else 7.15, high)
            for at, high in enumerate(_CHART_HEIGHTS_IN)
        }
        files |= {name: draw(chart, size_in) for name, size_in in charts.items()}
        files[f"{number}.json"] = json.dumps(record_of(sheet.result, sheet.pump, titles), indent=1).encode()
        attachment = f"{file_stem(titles['tag'] or '', taken)}.json" if cover else ATTACHMENT
        own = {"charts": [(name, high) for name, (_, high) in charts.items()], "record": f"{number}.json"}
        pages.append(_content(sheet, titles) | own | {"attachment": attachment})
    content = {
        "paper": "us-letter" if paper == "letter" else "a4",
        "title": title or f"Pump selection sheet: {pump_name(sheets[0].pump)}",
        "program": PROGRAM,
        "logo": bool(logo),
        "cover": list(filter(filled, cover)),
        "sheets": pages,
    }
    content["boxes"] = warn_of_boxes(json.dumps(plain(content), ensure_ascii=False))
    layout = Path(__file__).with_name("sheet.typ").read_bytes()
    return _typeset(files | {"main.typ": layout, "content.json": json.dumps(plain(content)).encode()})


def _titles(sheet: Sheet) -> dict[str, Any]:
    titles = read_options(TITLE_OPTIONS, sheet.titles)
    return titles | {"date": titles["date"] or date.today().isoformat()}


def _content(sheet: Sheet, titles: Mapping[str, Any]) -> dict[str, Any]:
    result, pump = sheet.result, sheet.pump
    request, group = result.request, (pump.parallel, pump.series)
    duty = duty_of(request, request.flow_m3s, group)
    second_page: list[Grid | Facts] = [
        Facts("Checks", [(status, _words(message)) for status, message in checks_facts(pump).pairs]),
        figures.runners_up_grid(result, pump),
        losses_grid(duty, request.display),
        reduced_flow_grid(pump.reduced_flow, request),
        energy_grid(pump.energy, [pump], request),
        figures.basis_facts(pump, request),
    ]
    warnings = [each for each in (*pump.warnings, *duty_notes(request, duty, group)) if each not in pump.failures]
    return {
        "name": pump_name(pump),
        "generic": pump.generic,
        "failures": [_words(each.message) for each in pump.failures],
        "changes": [_words(each.message) for each in sheet.changes],
        "warnings": [_words(each.message) for each in warnings],
        "titles": [(option.label, titles[option.name] or "–") for option in TITLE_OPTIONS if option.name != "paper"],
        "footer": short(" · ".join(filter(None, (titles["tag"], pump_name(pump)))), 70),
        "duty": figures.duty_grid(pump, request),
        "liquid": figures.liquid_facts(request),
        "pump": figures.pump_facts(pump, request),
        "performance": figures.performance_facts(pump, request),
        "conditions": conditions_grid(pump, request),
        "blocks": list(filter(filled, second_page)),
    }


def _words(message: str) -> str:
    return sentence(without_flags(message))


def _typeset(files: Mapping[str, bytes]) -> bytes:
    """Typst gets a folder of its own, and can read nothing outside it."""
    try:
        with TemporaryDirectory() as folder:
            for name, data in files.items():
                Path(folder, name).write_bytes(data)
            return typst.compile(str(Path(folder, "main.typ")), root=folder, font_paths=fonts())
    except OSError as error:
        raise SelectorError(
            f"The sheet cannot be written ({error.strerror}); check that the temporary folder has room."
        ) from None
    except typst.TypstError:
        if not files["logo"]:
            raise
        raise SelectorError("--logo: the picture cannot be read; give a PNG, JPEG or SVG file") from None
