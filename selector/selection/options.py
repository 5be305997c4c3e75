"""The options of a selection. Every front end takes exactly these."""

from selector.hydraulics.laws.specific_speed import TYPES
from selector.hydraulics.liquids import NAMED_LIQUIDS
from selector.hydraulics.systems.control import CONTROLS
from selector.text.options import UNITS, Option

MOST_PUMPS = 12  # in one group

DUTY, SYSTEM, SPEED, PUMPS = "Duty", "System", "Speed and trim", "Which pumps"
GROUP, LIQUID, SUCTION, ENERGY = "Several pumps", "Liquid", "Suction and rules", "Control and energy"

SELECT_OPTIONS = (
    Option("flow", "flow", "The flow, with its unit: '100 m3/h', '28 l/s', '440 gpm'.", DUTY),
    Option("head", "head", "The total head or pressure rise: '32 m', '105 ft', '3.2 bar'.", DUTY),
    UNITS,
    Option("static_head", "head", "The part of the head that remains at zero flow.", SYSTEM, "0 m", least=-1e9),
    Option("system", "file", "Levels and pipes as TOML, in place of the head; see 'selector calc system'.", SYSTEM),
    Option("tolerance", "ratio", "How much more than the flow a pump may give.", SYSTEM, "10 %", least=0, most=10),
    Option("frequency", "text", "Keep to the motor speeds of this supply, in Hz.", SPEED, choices=("50", "60", "any")),
    Option("speed", "speed", "Run every pump at this speed, in rpm.", SPEED, least=1, most=100_000),
    Option("vfd", "flag", "Solve for the speed at full diameter.", SPEED),
    Option("trim_step", "diameter", "Round diameters up to this step; 0 for none.", SPEED, "1 mm", least=0, most=1),
    Option("trim_law", "text", "The law below the smallest published curve.", SPEED, "line", ("line", "affinity")),
    Option(
        "trim_loss", "number", "Efficiency points lost for each 1 % cut under that law.", SPEED, "0.2", least=0, most=1
    ),
    Option("type", "text", "Rank this type, or any, whatever the specific speed.", PUMPS, choices=(*TYPES, "any")),
    Option("manufacturer", "text", "Only this maker's pumps.", PUMPS),
    Option("family", "text", "Only this family.", PUMPS),
    Option("model", "text", "Only this model.", PUMPS),
    Option("generic", "flag", "Keep the generic pumps beside real ones.", PUMPS),
    Option("limit", "count", "How many candidates to show.", PUMPS, "10", most=100_000),
    Option("parallel", "text", "Equal pumps side by side: a number, or a range such as 1-3.", GROUP, "1"),
    Option("series", "text", "Equal pumps one after another: a number or a range.", GROUP, "1"),
    Option("liquid", "text", f"One of {', '.join(NAMED_LIQUIDS)}, or your own name for it.", LIQUID),
    Option(
        "temperature",
        "temperature",
        "Such as '70 C' or '160 F'; water's properties follow.",
        LIQUID,
        least=-273,
        most=500,
    ),
    Option("density", "density", "Such as '900 kg/m3' or '0.9 sg'.", LIQUID, least=50, most=20_000),
    Option("viscosity", "viscosity", "Such as '120 cSt' or '108 cP'.", LIQUID, least=1e-8, most=1000),
    Option("vapour_pressure", "pressure", "Absolute, such as '2.3 kPa'.", LIQUID, least=0),
    Option("shear_sensitive", "flag", "Warn of pumps that would shear the liquid.", LIQUID),
    Option(
        "slip_exponent",
        "number",
        "A displacement pump's slip goes with viscosity to the minus this.",
        LIQUID,
        "0.5",
        least=0,
        most=1,
    ),
    Option("npsha", "length", "The NPSH available; a system file can give it instead.", SUCTION, least=0),
    Option("rules", "text", "Make these selection rules hard limits.", SUCTION, choices=("api610",)),
    Option(
        "motor", "text", "The motor sizes; by default NEMA for US units, else IEC.", SUCTION, choices=("iec", "nema")
    ),
    Option("reduced_flow", "text", "Compare throttle, speed and bypass at this flow: '70 m3/h' or '70 %'.", ENERGY),
    Option(
        "profile", "text", "constant, blue-angel, part-load-value, or flow:time in percent, as '100:20 60:80'.", ENERGY
    ),
    Option("hours", "number", "Running hours a year; by default 8760.", ENERGY, most=8784),
    Option("tariff", "number", "The price of one kWh, in any currency.", ENERGY),
    Option(
        "control",
        "text",
        "How the flow is held; by default speed with a drive, else throttle.",
        ENERGY,
        choices=CONTROLS,
    ),
    Option("years", "count", "The years of the present value.", ENERGY, "15", most=100),
    Option("interest", "ratio", "The yearly interest.", ENERGY, "5 %", least=-0.5, most=1),
    Option("price_growth", "ratio", "The yearly growth of the tariff.", ENERGY, "0 %", least=-0.5, most=1),
    Option(
        "motor_efficiency",
        "ratio",
        "By default that of a premium motor of the size chosen.",
        ENERGY,
        least=0.05,
        most=1,
    ),
    Option("drive_efficiency", "ratio", "By default that of a typical drive at each load.", ENERGY, least=0.05, most=1),
    Option(
        "rank",
        "text",
        "Rank by efficiency at the operating point, or by yearly energy.",
        ENERGY,
        "efficiency",
        ("efficiency", "energy"),
    ),
)


def options_named(*names: str) -> tuple[Option, ...]:
    return tuple(option for option in SELECT_OPTIONS if option.name in names or option.group in names)


def options_without(*names: str) -> tuple[Option, ...]:
    return tuple(option for option in SELECT_OPTIONS if option.name not in names)


# `operate` is told the pumps, their speeds and their diameters, so it has nothing to search or rank.
OPERATE_OPTIONS = options_without(
    "tolerance", "frequency", "speed", "vfd", "trim_step", "type", "model", "generic", "limit", "rank"
)
