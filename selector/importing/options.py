"""The options that supply what a file lacks."""

from typing import Annotated, TypedDict

from selector.hydraulics.laws.specific_speed import TYPES
from selector.text.options import UNITS, Number, Option, Text, declare, options_of

_DETAILS, _READING, _RIG = "What the file lacks", "How to read it", "The rig"
_UNITS_HELP = "Take columns without a unit as metric (m3/h, m, mm, kW) or US (gpm, ft, in, hp)."


class TextOptions(TypedDict, total=False):
    decimal: Annotated[
        Text, declare("text", "The decimal mark, for numbers such as 1,250.", _READING, choices=("point", "comma"))
    ]
    encoding: Annotated[Text, declare("text", "The text encoding, such as cp1250, if names come out wrong.", _READING)]


class DetailOptions(TypedDict, total=False):
    manufacturer: Annotated[Text, declare("text", "The maker's name.", _DETAILS)]
    model: Annotated[
        Text, declare("text", "The model's name; {file} and {sheet} stand for the file's and the sheet's.", _DETAILS)
    ]
    family: Annotated[Text, declare("text", "The family or series.", _DETAILS)]
    speed: Annotated[Number, declare("speed", "The speed of the curves, in rpm.", _DETAILS)]
    diameter: Annotated[Number, declare("diameter", 'The impeller\'s diameter, such as "200 mm".', _DETAILS)]
    stages: Annotated[Number, declare("count", "The number of stages.", _DETAILS)]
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


IMPORT_OPTIONS = options_of(ImportOptions)

RIG_OPTIONS = (
    *(option for option in IMPORT_OPTIONS if option.name not in ("speed", "head_unit")),
    Option("speed", "speed", "Reduce the readings to this speed; by default their median.", _DETAILS),
    Option("pressure_unit", "pressure unit", "The unit of the gauges, such as bar or psi.", _READING),
    Option("suction_bore", "diameter", 'The pipe\'s bore at the suction gauge, such as "50 mm".', _RIG),
    Option("delivery_bore", "diameter", "The pipe's bore at the delivery gauge.", _RIG),
    Option("gauge_height", "length", "How far the delivery gauge is above the suction gauge.", _RIG, least=-100),
)
