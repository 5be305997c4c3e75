"""The answers of `calc` as blocks."""

from selector.reports.blocks.block import Block, Column, Facts, Grid, Row, cells_in, columns_in, text_column
from selector.selection.calculators import Similarity, SpecificSpeeds
from selector.text.display import Display
from selector.text.numbers import figure, whole


def specific_speed_blocks(answer: SpecificSpeeds) -> list[Block]:
    pairs = [
        ("Ns (rpm, US gpm, ft)", whole(answer.ns_us)),
        ("nq (rpm, m³/s, m)", figure(answer.nq, 4)),
        ("Dimensionless, rev/s", figure(answer.dimensionless_rev, 4)),
        ("Dimensionless, rad/s", figure(answer.dimensionless_rad, 4)),
        ("Type", answer.type or "none: a lower speed, or several pumps in parallel, would fit"),
    ]
    return [Facts("Specific speed, per stage", pairs)]


def similarity_blocks(answer: Similarity, show: Display) -> list[Block]:
    quantities = {"Diameter": "diameter", "Speed": "speed", "Flow": "flow", "Head": "head"}
    quantities |= {"Shaft power": "power", "Efficiency": "ratio"}
    labels = [f"{column.name}, {column.unit}" for column in columns_in(show, quantities)]
    labels += ["Flow coefficient Q/(nD³)", "Head coefficient gH/(n²D²)", "Power coefficient P/(ρn³D⁵)"]
    labels += ["Reynolds number nD²/ν"]
    cells = []
    for each in (answer.known, answer.similar):
        point = each.diameter_m, each.speed_rpm, each.flow_m3s, each.head_m, each.shaft_power_w, each.efficiency
        ratios = each.flow_coefficient, each.head_coefficient, each.power_coefficient, each.reynolds
        cells.append(cells_in(show, quantities, point) + [figure(ratio, 4) for ratio in ratios])
    title = f"A pump similar to {answer.source}" if answer.source else "Similar pumps"
    footnote = f"Both have Ns {answer.ns_us:.0f}: {answer.type or 'no type'}. "
    footnote += "The coefficients are the whole pump's, with n in rev/s."
    columns = [text_column(""), Column("Known"), Column("Similar")]
    return [Grid(title, columns, list(map(Row, zip(labels, *cells))), footnote), answer.note]
