"""The options of a selection, each declared once: as a typed keyword, a flag, a form's field and a schedule's column.

The classes are cut so that each job can take just those that it has.
"""

from typing import Annotated, TypedDict

from selector.files import FilePath, Source
from selector.hydraulics.laws.specific_speed import TYPES
from selector.hydraulics.laws.trim import EXPONENTS, FITTED_LAW
from selector.hydraulics.liquids import NAMED_LIQUIDS
from selector.hydraulics.pumps.motors import SIZES_W
from selector.hydraulics.systems.control import CONTROLS
from selector.text.options import UNITS, Number, Option, Text, Texts, declare, options_of

MOST_PUMPS = 12  # in one group

DUTY, SYSTEM, SPEED, PUMPS = "Duty", "System", "Speed and trim", "Which pumps"
GROUP, LIQUID, SUCTION, ENERGY = "Several pumps", "Liquid", "Suction and rules", "Control and energy"
CONDITIONS, MOTOR = "Several conditions", "Installed motor"
SATURATED, FULL = "saturated", "full"
_DIAMETER_HELP = (
    "Give a named pump this impeller, or the full one. Its sheet is then written even if it misses a limit."
)
_ALSO_HELP = (
    'A further condition, such as "cold start: viscosity=30 cSt" or "future: flow=120 m3/h, head=36 m". It may also '
    "set static-head, npsha, liquid, temperature, density and vapour-pressure. Repeat it for each."
)
_TRIM_LAW_HELP = "The law below the smallest published curve; fitted is line unless the maker's curves show a better."
_STAGES_HELP = "For a pump that is built in a range of stages: how many, or auto for the fewest that do."
_LIQUID_HELP = f'One of {", ".join(NAMED_LIQUIDS)}, "ethylene glycol 40 %" or propylene, or your own name for it.'
_VAPOUR_HELP = 'Such as "2.3 kPa", which is absolute, or "140 psig"; or saturated, for the suction vessel\'s pressure.'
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
    altitude: Annotated[
        Number, declare("length", "Of the site; thin air derates the motor.", SYSTEM, least=-500, most=6000)
    ]
    also: Annotated[Texts, declare("text", _ALSO_HELP, CONDITIONS, repeatable=True)]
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
    diameter: Annotated[Number, declare("diameter", _DIAMETER_HELP, SPEED, keyword=FULL)]
    trim_step: Annotated[
        Number, declare("diameter", "Round diameters up to this step; 0 for none.", SPEED, "1 mm", least=0, most=1)
    ]
    type: Annotated[
        Text, declare("text", "Rank this type, or any, whatever the specific speed.", PUMPS, choices=(*TYPES, "any"))
    ]


class PumpOptions(TypedDict, total=False):
    trim_law: Annotated[Text, declare("text", _TRIM_LAW_HELP, SPEED, FITTED_LAW, (FITTED_LAW, *EXPONENTS))]
    trim_loss: Annotated[
        Number,
        declare("number", "Efficiency points lost for each 1 % cut under that law.", SPEED, "0.2", least=0, most=1),
    ]
    stages: Annotated[Number, declare("count", _STAGES_HELP, SPEED, most=1000, keyword="auto")]
    manufacturer: Annotated[Text, declare("text", "Only this maker's pumps.", PUMPS)]
    family: Annotated[Text, declare("text", "Only this family.", PUMPS)]
    parallel: Annotated[
        Number, declare("text", "Equal pumps side by side: a number, or a range such as 1-3.", GROUP, "1")
    ]
    series: Annotated[Number, declare("text", "Equal pumps one after another: a number or a range.", GROUP, "1")]


class ModelOption(TypedDict, total=False):
    model: Annotated[Text, declare("text", "Only this model.", PUMPS)]


class ServiceOptions(TypedDict, total=False):
    liquid: Annotated[Text, declare("text", _LIQUID_HELP, LIQUID)]
    temperature: Annotated[
        Number,
        declare("temperature", 'Such as "70 C" or "160 F"; water\'s properties follow.', LIQUID, least=-273, most=500),
    ]
    density: Annotated[Number, declare("density", 'Such as "900 kg/m3" or "0.9 sg".', LIQUID, least=50, most=20_000)]
    viscosity: Annotated[
        Number, declare("viscosity", 'Such as "120 cSt", "108 cP" or "550 SSU".', LIQUID, least=1e-8, most=1000)
    ]
    vapour_pressure: Annotated[Number, declare("pressure", _VAPOUR_HELP, LIQUID, keyword=SATURATED)]
    head_ratio: Annotated[
        Number, declare("fraction", "A slurry's head over water's, such as 0.94.", LIQUID, least=0.3, most=1)
    ]
    efficiency_ratio: Annotated[
        Number, declare("fraction", "A slurry's efficiency over water's.", LIQUID, least=0.3, most=1)
    ]
    shear_sensitive: Annotated[bool | None, declare("flag", "Warn of pumps that would shear the liquid.", LIQUID)]
    slip_exponent: Annotated[Number, declare("number", _SLIP_HELP, LIQUID, "0.5", least=0, most=1)]
    npsha: Annotated[
        Number, declare("length", "The NPSH available; a system file can give it instead.", SUCTION, least=0)
    ]
    npsh_margin: Annotated[
        Number,
        declare("text", 'A length over NPSHr, "0.3 m", or a ratio to it, 1.8; by default 0.6 m and 1.1.', SUCTION),
    ]
    rules: Annotated[
        Text, declare("text", "Make these selection rules hard limits.", SUCTION, choices=("api610", "nfpa20"))
    ]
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


class MotorOptions(TypedDict, total=False):
    motor_power: Annotated[Number, declare("power", 'The rating on its nameplate, such as "15 kW".', MOTOR, most=1e8)]
    motor_speed: Annotated[
        Number, declare("speed", "The speed on its nameplate; below it, it gives less.", MOTOR, least=1, most=100_000)
    ]


class ListOptions(TypedDict, total=False):
    standby: Annotated[
        Number, declare("count", "Spare pumps to order, beside those that run.", GROUP, least=0, most=MOST_PUMPS)
    ]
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


class OperateOptions(DutyOptions, SystemOptions, PumpOptions, ServiceOptions, EnergyOptions, MotorOptions):
    """`operate` is told the pumps, their speeds and their diameters, so it has nothing to search or rank."""


SELECT_OPTIONS, OPERATE_OPTIONS = options_of(SelectOptions), options_of(OperateOptions)
MOTOR_OPTIONS = options_of(MotorOptions)


def options_named(*names: str) -> tuple[Option, ...]:
    return tuple(option for option in SELECT_OPTIONS if option.name in names or option.group in names)
