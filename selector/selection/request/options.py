"""The options of a selection, each declared once: as a typed keyword, a flag, a form's field and a schedule's column.

The classes are cut so that each job can take just those that it has.
"""

from typing import Annotated, TypedDict

from selector.files import FilePath, Source
from selector.hydraulics.laws.specific_speed import TYPES
from selector.hydraulics.laws.trim import FLOW_EXPONENT
from selector.hydraulics.liquids import NAMED_LIQUIDS
from selector.hydraulics.pumps.motors import SIZES_W
from selector.hydraulics.systems.control import CONTROLS
from selector.text.options import UNITS, Number, Option, Text, declare, options_of

MOST_PUMPS = 12  # in one group

DUTY, SYSTEM, SPEED, PUMPS = "Duty", "System", "Speed and trim", "Which pumps"
GROUP, LIQUID, SUCTION, ENERGY = "Several pumps", "Liquid", "Suction and rules", "Control and energy"
_SLIP_HELP = "A displacement pump's slip goes with viscosity to the minus this."
_CONTROL_HELP = "How the flow is held; by default speed with a drive, else throttle."
_RANKS = ("efficiency", "energy")


class DutyOptions(TypedDict, total=False):
    flow: Annotated[Number, declare("flow", 'The flow, with its unit: "100 m3/h", "440 gpm", "90 t/h".', DUTY)]
    head: Annotated[Number, declare("head", 'The total head or pressure rise: "32 m", "105 ft", "3.2 bar".', DUTY)]


class SystemOptions(TypedDict, total=False):
    units: Annotated[Text, UNITS]
    static_head: Annotated[
        Number, declare("head", "The part of the head that remains at zero flow.", SYSTEM, "0 m", least=-1e9)
    ]
    system: Annotated[
        FilePath | Source | None,
        declare("file", "Levels and pipes as TOML, in place of the head; see 'selector calc system'.", SYSTEM),
    ]
    frequency: Annotated[
        Number, declare("text", "Keep to the motor speeds of this supply, in Hz.", SPEED, choices=("50", "60", "any"))
    ]


class FitOptions(TypedDict, total=False):
    tolerance: Annotated[
        Number, declare("ratio", "How much more than the flow a pump may give.", SYSTEM, "10 %", least=0, most=10)
    ]
    speed: Annotated[
        Number,
        declare(
            "running speed",
            'Run every pump at this speed, in rpm, or on a drive at "45 Hz".',
            SPEED,
            least=1,
            most=100_000,
        ),
    ]
    vfd: Annotated[bool | None, declare("flag", "Solve for the speed at full diameter.", SPEED)]
    trim_step: Annotated[
        Number, declare("diameter", "Round diameters up to this step; 0 for none.", SPEED, "1 mm", least=0, most=1)
    ]
    type: Annotated[
        Text, declare("text", "Rank this type, or any, whatever the specific speed.", PUMPS, choices=(*TYPES, "any"))
    ]


class PumpOptions(TypedDict, total=False):
    trim_law: Annotated[
        Text, declare("text", "The law below the smallest published curve.", SPEED, "line", tuple(FLOW_EXPONENT))
    ]
    trim_loss: Annotated[
        Number,
        declare("number", "Efficiency points lost for each 1 % cut under that law.", SPEED, "0.2", least=0, most=1),
    ]
    manufacturer: Annotated[Text, declare("text", "Only this maker's pumps.", PUMPS)]
    family: Annotated[Text, declare("text", "Only this family.", PUMPS)]
    parallel: Annotated[
        Number, declare("text", "Equal pumps side by side: a number, or a range such as 1-3.", GROUP, "1")
    ]
    series: Annotated[Number, declare("text", "Equal pumps one after another: a number or a range.", GROUP, "1")]


class ModelOption(TypedDict, total=False):
    model: Annotated[Text, declare("text", "Only this model.", PUMPS)]


class ServiceOptions(TypedDict, total=False):
    liquid: Annotated[Text, declare("text", f"One of {', '.join(NAMED_LIQUIDS)}, or your own name for it.", LIQUID)]
    temperature: Annotated[
        Number,
        declare("temperature", 'Such as "70 C" or "160 F"; water\'s properties follow.', LIQUID, least=-273, most=500),
    ]
    density: Annotated[Number, declare("density", 'Such as "900 kg/m3" or "0.9 sg".', LIQUID, least=50, most=20_000)]
    viscosity: Annotated[
        Number, declare("viscosity", 'Such as "120 cSt", "108 cP" or "550 SSU".', LIQUID, least=1e-8, most=1000)
    ]
    vapour_pressure: Annotated[
        Number, declare("pressure", 'Such as "2.3 kPa", which is absolute, or "140 psig".', LIQUID)
    ]
    shear_sensitive: Annotated[bool | None, declare("flag", "Warn of pumps that would shear the liquid.", LIQUID)]
    slip_exponent: Annotated[Number, declare("number", _SLIP_HELP, LIQUID, "0.5", least=0, most=1)]
    npsha: Annotated[
        Number, declare("length", "The NPSH available; a system file can give it instead.", SUCTION, least=0)
    ]
    rules: Annotated[Text, declare("text", "Make these selection rules hard limits.", SUCTION, choices=("api610",))]
    motor: Annotated[
        Text,
        declare("text", "The motor sizes; by default NEMA for US units, else IEC.", SUCTION, choices=tuple(SIZES_W)),
    ]
    reduced_flow: Annotated[
        Number, declare("text", 'Compare throttle, speed and bypass at this flow: "70 m3/h" or "70 %".', ENERGY)
    ]


class EnergyOptions(TypedDict, total=False):
    profile: Annotated[
        Text,
        declare("text", 'constant, blue-angel, part-load-value, or flow:time in percent, as "100:20 60:80".', ENERGY),
    ]
    hours: Annotated[Number, declare("number", "Running hours a year; by default 8760.", ENERGY, most=8784)]
    tariff: Annotated[Number, declare("price", "The price of one kWh, in any currency.", ENERGY)]
    control: Annotated[Text, declare("text", _CONTROL_HELP, ENERGY, choices=CONTROLS)]
    years: Annotated[Number, declare("count", "The years of the present value.", ENERGY, "15", most=100)]
    interest: Annotated[Number, declare("ratio", "The yearly interest.", ENERGY, "5 %", least=-0.5, most=1)]
    price_growth: Annotated[
        Number, declare("ratio", "The yearly growth of the tariff.", ENERGY, "0 %", least=-0.5, most=1)
    ]
    motor_efficiency: Annotated[
        Number, declare("ratio", "By default that of a premium motor of the size chosen.", ENERGY, least=0.05, most=1)
    ]
    drive_efficiency: Annotated[
        Number, declare("ratio", "By default that of a typical drive at each load.", ENERGY, least=0.05, most=1)
    ]


class ListOptions(TypedDict, total=False):
    generic: Annotated[bool | None, declare("flag", "Keep the generic pumps beside real ones.", PUMPS)]
    limit: Annotated[Number, declare("count", "How many candidates to show.", PUMPS, "10", most=100_000)]
    rank: Annotated[
        Text,
        declare("text", "Rank by efficiency at the operating point, or by yearly energy.", ENERGY, _RANKS[0], _RANKS),
    ]


class SearchOptions(SystemOptions, FitOptions, PumpOptions, ModelOption, ServiceOptions, EnergyOptions, ListOptions):
    """All but the duty, which a schedule's rows give."""


class SelectOptions(DutyOptions, SearchOptions):
    """The keywords of `select`."""


class WhyOptions(DutyOptions, SystemOptions, FitOptions, PumpOptions, ServiceOptions, EnergyOptions, ListOptions):
    """`why` is told the model."""


class OperateOptions(DutyOptions, SystemOptions, PumpOptions, ServiceOptions, EnergyOptions):
    """`operate` is told the pumps, their speeds and their diameters, so it has nothing to search or rank."""


SELECT_OPTIONS = options_of(SelectOptions)


def options_named(*names: str) -> tuple[Option, ...]:
    return tuple(option for option in SELECT_OPTIONS if option.name in names or option.group in names)
