"""Tracings of the charts of `tests.charts.drawn`, made by hand so that they do not depend on the reader."""

import base64

import numpy as np

from selector.importing.charts.tracing_json import tracings_json
from selector.importing.charts.tracings import VECTOR, Axis, TracedCurve, Tracing
from tests.charts.drawn import head_chart


def place(flow, head):
    """Return where `head_chart` draws this flow in m³/h and head in m, in the units of its page."""
    return [120 + 760 * flow / 180, 660 - 570 * head / 50]


def head_at(flow, diameter, largest=200):
    return 40 * (diameter / largest) ** 2 - 0.001 * flow**2


def chart_of(diameters, model="GX 65-200"):
    figure = head_chart(f"{model}, 2900 rpm", labels=())
    for diameter in diameters:
        flow = np.linspace(0, 150 * diameter / diameters[0], 60)
        head = head_at(flow, diameter, diameters[0])
        figure.axes[0].plot(flow, head, "k")
        figure.axes[0].text(flow[-1] + 2, head[-1], f"Ø{diameter}", va="center")
    return figure


def tracing_of(diameters=(200, 180), page=1, model="GX 65-200", method=VECTOR, **more):
    axes = [Axis("flow", "m³/h", [[120, 0], [880, 180]], at=660), Axis("head", "m", [[660, 0], [90, 50]], at=120)]
    curves = []
    for diameter in diameters:
        flows = np.linspace(0, 150 * diameter / diameters[0], 9).tolist()
        points = [place(flow, head_at(flow, diameter, diameters[0])) for flow in flows]
        curves.append(TracedCurve(f"{diameter} mm", points, 0, 1))
    return Tracing(page, method, 0, [120, 90, 880, 660], {"model": model, "speed": "2900"}, axes, curves, **more)


def marks_on(diameter, values, largest=200, filled_in=(), **more):
    """`values` are by flow, and `filled_in` are the flows of those that are not printed."""
    points = [
        [*place(flow, head_at(flow, diameter, largest)), value, int(flow in filled_in)]
        for flow, value in values.items()
    ]
    return TracedCurve(f"{diameter} mm", points, 0, -1, **more)


def form_of(data, tracings, **more):
    """Return the fields that the import page holds once it has read a file as these tracings."""
    fields = {"name": "charts.pdf", "data": base64.b64encode(data).decode(), "manufacturer": "Acme"}
    return fields | {"tracings": tracings_json(tracings), "traced_pages": "", "traced_units": "||||"} | more
