"""The options that supply what a file lacks."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any, TypedDict

from selector.errors import OptionError
from selector.hydraulics.laws.specific_speed import TYPES
from selector.text.options import UNITS, Number, Option, Text, Texts, as_texts, declare, options_of, read_options

_DETAILS, _READING, _RIG = "What the file lacks", "How to read it", "The rig"
_UNITS_HELP = "Take columns and scales without a unit as metric (m3/h, m, mm, kW) or US (gpm, ft, in, hp)."
_MODEL_HELP = "The model's name. In any of these details, {file}, {sheet}, {folder} and {column} stand for those names."
_COLUMN_HELP = (
    'What a column holds, as NAME=HEADER or NAME=LETTER: "flow [l/s]=x". "Sheet!NAME=HEADER" holds for one sheet, '
    'file or folder, and the NAME "-" ignores a column.'
)
_PATH_HELP = 'Take details from the end of each file\'s path, as in "{model} at {speed}/*/{diameter}.csv".'
_ACROSS_HELP = "What the numbers across the top of a table are, if it does not say."
_MERGE_HELP = "Add to the stored pump: replace only the same speed, diameter and quantity."
_CHARTS = "What a chart leaves open"
_CHART_HELP = "Read only this chart of a page that has several, counted as one reads."
_LABELS_HELP = (
    'The chart\'s head curves, from the top down at low flow: "139 mm, 133 mm, -, 122 mm". A "-" leaves one out.'
)
_AXIS_HELP = 'The {} at the two ends of the chart\'s frame, such as "{}".'
PLACEHOLDER = re.compile(r"\{(\w+)\}")


class TextOptions(TypedDict, total=False):
    decimal: Annotated[
        Text, declare("text", "The decimal mark, for numbers such as 1,250.", _READING, choices=("point", "comma"))
    ]
    encoding: Annotated[Text, declare("text", "The text encoding, such as cp1250, if names come out wrong.", _READING)]


class DetailOptions(TypedDict, total=False):
    manufacturer: Annotated[Text, declare("text", "The maker's name.", _DETAILS)]
    model: Annotated[Text, declare("text", _MODEL_HELP, _DETAILS)]
    family: Annotated[Text, declare("text", "The family or series.", _DETAILS)]
    speed: Annotated[Number, declare("speed", "The speed of the curves, in rpm.", _DETAILS)]
    diameter: Annotated[Number, declare("diameter", 'The impeller\'s diameter, such as "200 mm".', _DETAILS)]
    stages: Annotated[Number, declare("count", "The number of stages that the curves are for.", _DETAILS)]
    min_stages: Annotated[Number, declare("count", "The fewest stages that it can be built with.", _DETAILS, most=1000)]
    max_stages: Annotated[Number, declare("count", "The most stages that it can be built with.", _DETAILS, most=1000)]
    type: Annotated[
        Text, declare("text", "The pump's type; without it, the specific speed decides.", _DETAILS, choices=TYPES)
    ]
    units: Annotated[Text, declare("text", _UNITS_HELP, _READING, choices=UNITS.choices)]
    flow_unit: Annotated[Text, declare("flow unit", "The unit of flow, such as m3/h, l/s or gpm.", _READING)]
    head_unit: Annotated[Text, declare("head unit", "The unit of head and NPSHr, such as m or ft.", _READING)]
    power_unit: Annotated[Text, declare("power unit", "The unit of power: kW, W, hp or cv.", _READING)]
    diameter_unit: Annotated[Text, declare("diameter unit", "The unit of diameter: mm or in.", _READING)]


class ImportOptions(DetailOptions, TextOptions):
    """The keywords of `import_files`."""

    column: Annotated[Texts, declare("text", _COLUMN_HELP, _READING, repeatable=True)]
    path: Annotated[Texts, declare("text", _PATH_HELP, _DETAILS, repeatable=True)]
    across: Annotated[Text, declare("text", _ACROSS_HELP, _READING, choices=("flow", "head"))]
    pages: Annotated[Text, declare("text", "The pages of a PDF to read, such as 3-5,8.", _READING)]
    chart: Annotated[Number, declare("count", _CHART_HELP, _CHARTS)]
    labels: Annotated[Text, declare("text", _LABELS_HELP, _CHARTS)]
    flow_axis: Annotated[Text, declare("text", _AXIS_HELP.format("flows", "0 to 80 m3/h"), _CHARTS)]
    head_axis: Annotated[Text, declare("text", _AXIS_HELP.format("heads", "10 to 40 m"), _CHARTS)]
    merge: Annotated[bool | None, declare("flag", _MERGE_HELP, "How to store it")]


IMPORT_OPTIONS = options_of(ImportOptions)
DETAIL_OPTIONS = {option.name: option for option in options_of(DetailOptions) if option.group == _DETAILS}

RIG_OPTIONS = (
    *(
        option
        for option in IMPORT_OPTIONS
        if option.name not in ("speed", "head_unit", "column", "path", "across", "pages", "merge")
        and option.group != _CHARTS
    ),
    Option("speed", "speed", "Reduce the readings to this speed; by default their median.", _DETAILS),
    Option("pressure_unit", "pressure unit", "The unit of the gauges, such as bar or psi.", _READING),
    Option("suction_bore", "diameter", 'The pipe\'s bore at the suction gauge, such as "50 mm".', _RIG),
    Option("delivery_bore", "diameter", "The pipe's bore at the delivery gauge.", _RIG),
    Option("gauge_height", "length", "How far the delivery gauge is above the suction gauge.", _RIG, least=-100),
)


def read_import_options(table: Sequence[Option], given: Mapping[str, object]) -> dict[str, Any]:
    """A detail with a placeholder is kept as text, under `templates`, until a file gives the names."""
    texts = as_texts(table, given)
    for name, text in texts.items():
        if (
            text == "?"
            or (name in ("labels", "flow_axis", "head_axis") and "?" in text)
            or re.search(r"(?m)(?:^|!)\?=|\[\?\]=", text)
        ):
            raise OptionError(name, "still has a ?; put what it asks for in its place")
    templates = {
        option.name: replace(option, kind="text", choices=()).read(texts.pop(option.name))
        for option in table
        if option in DETAIL_OPTIONS.values() and PLACEHOLDER.search(texts.get(option.name, ""))
    }
    return read_options(table, texts) | {"templates": templates}
