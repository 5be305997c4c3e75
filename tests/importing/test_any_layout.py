"""Random pumps in random layouts, units and languages. Each is read back exactly or refused, and never wrong."""

import csv
import io
import json
import os
import random
from itertools import zip_longest

import numpy as np
import openpyxl

from selector.errors import SelectorError
from tests.importing.test_layouts import messages, read

FIELDS = "model", "diameter", "flow", "head", "efficiency", "power", "npshr"
LANGUAGES = [
    ("Model", "Impeller diameter", "Flow rate", "Total head", "Efficiency", "Shaft power", "NPSHr"),
    ("Pump", "D", "Q", "H", "eta", "P2", "NPSH"),
    ("Pumpe", "Laufraddurchmesser", "Förderstrom", "Förderhöhe", "Wirkungsgrad", "Leistungsbedarf", "NPSH"),
    ("Modèle", "Diamètre de roue", "Débit", "Hauteur manométrique", "Rendement", "Puissance absorbée", "NPSH requis"),
    ("Modelo", "Diámetro", "Caudal", "Altura", "Rendimiento", "Potencia", "NPSH requerido"),
    ("Bomba", "Diâmetro do rotor", "Vazão", "Altura manométrica", "Rendimento", "Potência", "NPSHr"),
    ("Modello", "Diametro girante", "Portata", "Prevalenza", "Rendimento", "Potenza assorbita", "NPSH"),
    ("Pomp", "Waaierdiameter", "Debiet", "Opvoerhoogte", "Rendement", "Asvermogen", "NPSH"),
    ("Модель", "Диаметр колеса", "Подача", "Напор", "КПД", "Мощность", "Кавитационный запас"),
    ("型号", "叶轮直径", "流量", "扬程", "效率", "轴功率", "汽蚀余量"),
]
UNITS = {
    "diameter": {"mm": 1e-3, "in": 0.0254},
    "flow": {"m3/h": 1 / 3600, "m³/h": 1 / 3600, "l/s": 1e-3, "L/min": 1e-3 / 60, "gpm": 6.30901964e-5, "m3/s": 1},
    "head": {"m": 1, "ft": 0.3048},
    "efficiency": {"%": 0.01},
    "power": {"kW": 1000, "W": 1, "hp": 745.69987},
    "npshr": {"m": 1, "ft": 0.3048},
}
FORMS = "{} [{}]", "{} ({})", "{}, {}", "{} {}", "{}_{}", "{}({})"


class Job:
    """Some pumps, and the way that their file spells things. `truth` is keyed by model, diameter and quantity."""

    def __init__(self, chance):
        self.chance, self.truth = chance, {}
        self.names, self.form = dict(zip(FIELDS, chance.choice(LANGUAGES))), chance.choice(FORMS)
        self.units = {field: chance.choice(list(units)) for field, units in UNITS.items()}
        self.models = chance.sample(["ES 65-200", "NK50", "B", "CR 5-12", "Alfa 2", "32/160A"], chance.randint(1, 3))
        self.diameters = [0.254, 0.2286, 0.2032][: chance.randint(1, 3)]
        self.quantities = ["head", *(name for name in FIELDS[4:] if chance.random() < 0.5)]
        self.options = {"manufacturer": "Acme", "speed": 2900}
        self.best_m3s, self.count = chance.uniform(0.01, 0.05), chance.randint(4, 9)

    def one(self, model=False, diameter=False):
        """The layout has no place for these, so options give them."""
        if model:
            self.models, self.options["model"] = self.models[:1], self.models[0]
        if diameter:
            self.diameters, self.options["diameter"] = self.diameters[:1], "254 mm"

    def curves(self):
        return [(model, diameter) for model in self.models for diameter in self.diameters]

    def header(self, field):
        return self.form.format(self.names[field], self.units[field]) if field in UNITS else self.names[field]

    def shown(self, field, value):
        return float(f"{value / UNITS[field][self.units[field]]:.6g}")

    def size(self, diameter):
        return f"{self.shown('diameter', diameter):g} {self.units['diameter']}"

    def flows(self, shift=0.0):
        return [self.shown("flow", x * self.best_m3s) for x in np.linspace(0.2 + shift, 1.3 - shift, self.count)]

    def shut_off_m(self, model, diameter):
        return (70 - 9 * self.models.index(model)) * (diameter / 0.254) ** 2

    def values(self, model, diameter, quantity, flows):
        flow = np.array(flows) * UNITS["flow"][self.units["flow"]]
        x = flow / self.best_m3s
        head, efficiency = self.shut_off_m(model, diameter) - 12 * x**2, 0.7 * x * (2 - x)
        own = dict(zip(FIELDS[3:], (head, efficiency, 9789 * flow * head / efficiency, 2 + x**2)))[quantity]
        self.truth[model, diameter, quantity] = np.column_stack([flow, own])
        return [self.shown(quantity, value) for value in own]

    def columns(self, curve, flows):
        return [flows, *(self.values(*curve, quantity, flows) for quantity in self.quantities)]

    def headers(self):
        return [self.header(field) for field in ("flow", *self.quantities)]


def turned(columns):
    return [list(row) for row in zip_longest(*columns, fillvalue="")]


def a_row_for_each_point(job):
    rows = [[job.header("model"), job.header("diameter"), *job.headers()]]
    for model, diameter in job.curves():
        rows += [
            [model, job.shown("diameter", diameter), *row]
            for row in turned(job.columns((model, diameter), job.flows()))
        ]
    order = job.chance.sample(range(len(rows[0])), len(rows[0]))
    return {"Curves": [[row[at] for at in order] for row in rows]}


def flows_of_their_own(job):
    job.one(model=True, diameter=True)
    columns = []
    for number, quantity in enumerate(job.quantities):
        flows = job.flows(0.04 * number)
        name = job.chance.choice([job.header("flow"), f"{job.names[quantity]} {job.header('flow')}"])
        columns += [[name, *flows], [job.header(quantity), *job.values(*job.curves()[0], quantity, flows)]]
    return {"Curves": turned(columns)}


def a_column_for_each_curve(job):
    by_model = job.chance.random() < 0.5 and len(job.models) > 1
    job.one(model=not by_model, diameter=by_model)
    flows, two_rows = job.flows(), job.chance.random() < 0.5
    columns = [[*[""] * two_rows, job.header("flow"), *flows]]
    for quantity in job.quantities:
        for number, curve in enumerate(job.curves()):
            tag, header = curve[0] if by_model else f"Ø{job.size(curve[1])}", job.header(quantity)
            top = [header * (not number), tag] if two_rows else [f"{tag} {header}"]
            columns.append([*top, *job.values(*curve, quantity, flows)])
    return {"Curves": turned(columns)}


def side_by_side(job):
    by_model = (job.chance.random() < 0.5 and len(job.models) > 1) or len(job.diameters) == 1
    job.one(model=not by_model or len(job.models) == 1, diameter=by_model)
    columns, gap = [], job.chance.choice([[], [[]]])
    for number, curve in enumerate(job.curves()):
        titles = [curve[0] if by_model else job.size(curve[1]), *[""] * 4]
        own = zip(titles, job.headers(), job.columns(curve, job.flows(0.03 * number)))
        columns += [[title, header, *values] for title, header, values in own] + gap
    return {"Curves": turned(columns)}


def one_below_another(job):
    rows = []
    for model, diameter in job.curves():
        rows += [[job.names["model"], model], [job.names["diameter"], job.size(diameter)], job.headers()]
        rows += [*turned(job.columns((model, diameter), job.flows())), []]
    return {"Curves": rows}


def a_sheet_for_each_quantity(job):
    job.one(model=True)
    sheets = {}
    for number, quantity in enumerate(job.quantities):
        rows, flows = [list(map(job.header, ("diameter", "flow", quantity)))], job.flows(0.04 * number)
        for curve in job.curves():
            rows += [[job.shown("diameter", curve[1]), *row] for row in zip(flows, job.values(*curve, quantity, flows))]
        sheets[job.names[quantity]] = rows
    return sheets


def flows_across(job):
    job.one(diameter=True)
    rows = [[job.header("model"), job.header("flow"), *(flows := job.flows())]]
    for curve in job.curves():
        for number, quantity in enumerate(job.quantities):
            rows.append([curve[0] * (not number), job.header(quantity), *job.values(*curve, quantity, flows)])
    return {"Curves": rows}


def heads_across(job):
    job.one(diameter=True)
    heads = [job.shown("head", head) for head in np.linspace(30, 50, job.count)]
    rows = [[job.header("model"), job.header("head"), *heads]]
    for curve in job.curves():
        head = np.array(heads) * UNITS["head"][job.units["head"]]
        flow = job.best_m3s * np.sqrt((job.shut_off_m(*curve) - head) / 12)
        job.truth[*curve, "head"] = np.column_stack([flow, head])[::-1]
        rows.append([curve[0], job.header("flow"), *(job.shown("flow", each) for each in flow)])
    return {"Curves": rows}


def saved(job, sheets, is_records):
    chance, rows = job.chance, next(iter(sheets.values()))
    how = chance.choice(["xlsx", ",", ";", "\t", *["json", "labels"] * is_records]) if len(sheets) == 1 else "xlsx"
    if how == "json":
        return json.dumps([dict(zip(rows[0], row)) for row in rows[1:]]).encode()
    if how == "labels":
        between, end = chance.choice([(" | ", "\n"), ("\n", "\n\n")])
        return end.join(between.join(map("{}: {}".format, rows[0], row)) for row in rows[1:]).encode()
    title = chance.choice([[], [["Acme Pumps, 2026"], []]])
    if how == "xlsx":
        book = openpyxl.Workbook(write_only=True)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in title + rows:
                sheet.append(row)
        book.save(data := io.BytesIO())
        return data.getvalue()
    mark = "," if how == ";" else "."
    rows = [[(f"{cell:g}" if isinstance(cell, float) else cell).replace(".", mark) for cell in row] for row in rows]
    csv.writer(text := io.StringIO(), delimiter=how).writerows(title + rows)
    return text.getvalue().encode(chance.choice(["utf-8", "utf-8-sig", "utf-16"]))


LAYOUTS = [
    *(a_row_for_each_point, flows_of_their_own, a_column_for_each_curve, side_by_side),
    *(one_below_another, a_sheet_for_each_quantity, flows_across, heads_across),
]


def outcome(seed):
    job, layout = Job(random.Random(seed)), LAYOUTS[seed % len(LAYOUTS)]
    data = saved(job, layout(job), layout is a_row_for_each_point)
    try:
        found = read(data, **job.options)
    except SelectorError as error:
        return f"refused: {error}"
    if found.log.count("error"):
        return f"refused: {messages(found)}"
    got = {
        (pump.model, round(curve.diameter_m or 0, 4), quantity): points
        for pump in found.pumps
        for curve in pump.curves
        for at, quantity in enumerate(FIELDS[3:], 1)
        if len(points := curve.points[np.isfinite(curve.points[:, at])][:, [0, at]])
    }
    for key, points in got.items():
        if (
            key not in job.truth
            or points.shape != job.truth[key].shape
            or not np.allclose(points, job.truth[key], 2e-5)
        ):
            return f"wrong: {key} {messages(found)}"
    if len(got) < len(job.truth):
        return f"refused in part: {messages(found)}" if "not read" in messages(found) else "wrong: left out in silence"
    return "read"


def test_read_exactly_or_refused():
    outcomes = {seed: outcome(seed) for seed in range(int(os.environ.get("LAYOUT_CASES", 240)))}
    assert {seed: said for seed, said in outcomes.items() if said.startswith("wrong")} == {}
    assert list(outcomes.values()).count("read") > 0.9 * len(outcomes)
