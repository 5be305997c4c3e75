"""The options that supply what a file lacks."""

from selector.hydraulics.laws.specific_speed import TYPES
from selector.text.options import UNITS, Option

_DETAILS, _READING, _RIG = "What the file lacks", "How to read it", "The rig"

DECIMAL = Option(
    "decimal", "text", "The decimal mark, for numbers such as 1,250.", _READING, choices=("point", "comma")
)
ENCODING = Option("encoding", "text", "The text encoding, such as cp1250, if names come out wrong.", _READING)

IMPORT_OPTIONS = (
    Option("manufacturer", "text", "The maker's name.", _DETAILS),
    Option("model", "text", "The model's name; {file} and {sheet} stand for the file's and the sheet's.", _DETAILS),
    Option("family", "text", "The family or series.", _DETAILS),
    Option("speed", "speed", "The speed of the curves, in rpm.", _DETAILS),
    Option("diameter", "diameter", "The impeller's diameter, such as '200 mm'.", _DETAILS),
    Option("stages", "count", "The number of stages.", _DETAILS),
    Option("type", "text", "The pump's type; without it, the specific speed decides.", _DETAILS, choices=TYPES),
    Option(
        "units",
        "text",
        "Take columns without a unit as metric (m3/h, m, mm, kW) or US (gpm, ft, in, hp).",
        _READING,
        choices=UNITS.choices,
    ),
    Option("flow_unit", "flow unit", "The unit of flow, such as m3/h, l/s or gpm.", _READING),
    Option("head_unit", "head unit", "The unit of head and NPSHr, such as m or ft.", _READING),
    Option("power_unit", "power unit", "The unit of power: kW, W, hp or cv.", _READING),
    Option("diameter_unit", "diameter unit", "The unit of diameter: mm or in.", _READING),
    DECIMAL,
    ENCODING,
)

RIG_OPTIONS = (
    *(option for option in IMPORT_OPTIONS if option.name not in ("speed", "head_unit")),
    Option("speed", "speed", "Reduce the readings to this speed; by default their median.", _DETAILS),
    Option("pressure_unit", "pressure unit", "The unit of the gauges, such as bar or psi.", _READING),
    Option("suction_bore", "diameter", "The pipe's bore at the suction gauge, such as '50 mm'.", _RIG),
    Option("delivery_bore", "diameter", "The pipe's bore at the delivery gauge.", _RIG),
    Option("gauge_height", "length", "How far the delivery gauge is above the suction gauge.", _RIG, least=-100),
)
