"""Plain charts of pump A: H = 40 - 0.001 Q² at 200 mm and 32.4 - 0.001 Q² at 180 mm, with Q in m³/h."""

import io

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from pypdf import PdfWriter


def head_chart(title="GX 65-200, 2900 rpm", labels=("Ø200", "Ø180"), flow_title="Q [m³/h]", head_title="H [m]"):
    figure = Figure(figsize=(8, 6))
    axes = figure.add_axes((0.12, 0.12, 0.76, 0.76), xlim=(0, 180), ylim=(0, 50), title=title)
    axes.set(xlabel=flow_title, ylabel=head_title)
    axes.grid(color="0.8")
    for label, shut_off, last in zip(labels, (40, 32.4), (150, 135)):
        flow = np.linspace(0, last, 60)
        axes.plot(flow, shut_off - 0.001 * flow**2, "k")
        axes.text(last + 2, shut_off - 0.001 * last**2, label, va="center")
    return figure


def saved(figure, kind="pdf"):
    with matplotlib.rc_context({"pdf.fonttype": 42}):
        figure.savefig(data := io.BytesIO(), format=kind, dpi=120)
    return data.getvalue()


def booklet(*pages, change=lambda writer: None):
    writer = PdfWriter()
    for page in pages:
        writer.append(io.BytesIO(page if isinstance(page, bytes) else saved(page)))
    change(writer)
    writer.write(data := io.BytesIO())
    return data.getvalue()


def text_page(*rows):
    figure = Figure(figsize=(8, 6))
    for number, row in enumerate(rows):
        for at, cell in enumerate(row):
            figure.text(0.1 + 0.2 * at, 0.9 - 0.06 * number, str(cell))
    return figure
