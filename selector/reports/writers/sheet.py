"""The selection sheet. Its words are gathered here and handed to `sheet.typ` as JSON, never as markup."""

import json
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

from selector.errors import SelectorError
from selector.files import MEGABYTE
from selector.reports.blocks import pump as figures
from selector.reports.blocks.block import Facts, Grid, filled, sentence
from selector.reports.blocks.conditions import conditions_grid
from selector.reports.blocks.duty import losses_grid
from selector.reports.blocks.energy import energy_grid, reduced_flow_grid
from selector.reports.blocks.phrases import pump_name
from selector.reports.blocks.selection import checks_facts
from selector.reports.charts.drawing import draw, short
from selector.reports.charts.fonts import fonts, warn_of_boxes
from selector.reports.charts.selection import candidate_chart
from selector.reports.writers.sheet_record import ATTACHMENT, FORMAT_VERSION, TITLE_OPTIONS
from selector.selection.explain.duty import duty_of
from selector.selection.result import Candidate, Result
from selector.text.options import read_options
from selector.text.plain import plain
from selector.version import __version__

LARGEST_LOGO = 5 * MEGABYTE


def sheet_pdf(result: Result, pump: Candidate, given: Mapping[str, object], logo: bytes | None = None) -> bytes:
    request, titles = result.request, read_options(TITLE_OPTIONS, given)
    titles["date"] = titles["date"] or date.today().isoformat()
    letter = (titles["paper"] or ("letter" if request.display.system == "us" else "a4")) == "letter"
    record = {
        "format_version": FORMAT_VERSION,
        "program": f"pump-selector {__version__}",
        "sheet": titles,
        "request": request.options,
        "pump": plain(pump),
        "result": plain(result),
    }
    duty = duty_of(request, request.flow_m3s, (pump.parallel, pump.series))
    second_page: list[Grid | Facts] = [
        conditions_grid(pump, request),
        Facts("Checks", [(status, sentence(message)) for status, message in checks_facts(pump).pairs]),
        figures.runners_up_grid(result, pump),
        losses_grid(duty, request.display),
        reduced_flow_grid(pump.reduced_flow, request),
        energy_grid(pump.energy, [pump], request),
        figures.basis_facts(result, pump),
    ]
    content = {
        "paper": "us-letter" if letter else "a4",
        "name": pump_name(pump),
        "generic": pump.generic,
        "warnings": len(pump.warnings),
        "titles": [(option.label, titles[option.name] or "–") for option in TITLE_OPTIONS if option.name != "paper"],
        "footer": short(" · ".join(filter(None, (titles["tag"], pump_name(pump)))), 70),
        "program": record["program"],
        "duty": figures.duty_grid(result, pump),
        "liquid": figures.liquid_facts(request),
        "pump": figures.pump_facts(pump, request),
        "performance": figures.performance_facts(pump, request),
        "blocks": list(filter(filled, second_page)),
        "logo": bool(logo),
        "attachment": ATTACHMENT,
    }
    content["boxes"] = warn_of_boxes(json.dumps(plain(content), ensure_ascii=False))
    files = {
        "main.typ": Path(__file__).with_name("sheet.typ").read_bytes(),
        "content.json": json.dumps(plain(content)).encode(),
        "chart.svg": draw(candidate_chart(pump, request, titled=False), (7.4, 6.1) if letter else (7.2, 6.7)),
        ATTACHMENT: json.dumps(record, indent=1).encode(),
        "logo": logo or b"",
    }
    return _typeset(files)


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
