"""Seeded pump performance charts in the styles that makers publish, with their true curves."""

import io
import random
from dataclasses import dataclass

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patheffects import Normal
from matplotlib.text import Text
from matplotlib.ticker import AutoMinorLocator, NullLocator
from PIL import Image, ImageFilter

from .pumps import Pump, family
from .styles import PALETTES, SYMBOLS, UNITS, WORDS, Placer, choose, spots, ticks

FIELDS = {"head": "head_m", "efficiency": "efficiency", "power": "power_w", "npshr": "npshr_m"}
MOTORS_HP = [0.5, 0.75, 1, 1.5, 2, 3, 5, 7.5, 10, 15, 20, 25, 30, 40, 50, 60, 75, 100, 125, 150, 200, 250, 300, 400]


def generate(seed):
    rng = random.Random(seed)
    style = choose(rng)
    pump = Pump(rng, style)
    model = rng.choice(["GX", "KVR", "TQN", "ZL", "HXE"])
    if style["family"] == "stages":
        model += f" {round(pump.best_flow * 3600)}"
    elif style["inches"]:
        model += f" {rng.choice(['3x2', '4x3', '6x4', '8x6'])}-{pump.diameter / 0.0254:.0f}"
    else:
        model += f" {rng.choice([32, 40, 50, 65, 80, 100, 125])}-{round(pump.diameter * 100) * 10}"
    curves = family(rng, pump, style, model)
    unit, log = UNITS[style["head_unit"]][0], "y" in style["log"]
    low = 0.8 * curves[-1].head_m.min() if style["raised_head_axis"] or log else 0
    head_ticks = ticks(low / unit, 1.1 * curves[0].head_m.max() / unit, rng.choice([7, 10, 12]), log)
    return Chart(seed, model, pump.speed, float(np.ptp(head_ticks) * unit), style, curves, pump, head_ticks)


@dataclass
class Chart:
    seed: int
    model: str
    speed_rpm: int
    head_axis_m: float
    style: dict
    curves: list
    pump: Pump
    head_ticks: np.ndarray

    def pdf(self, outlines=False):
        return self._save(outlines, format="pdf", metadata={"CreationDate": None})

    def picture(self):
        s = self.style
        image = Image.open(io.BytesIO(self._save(False, format="png"))).convert("RGB")
        image = image.rotate(s["skew"], Image.Resampling.BICUBIC, fillcolor="white")
        image = image.filter(ImageFilter.GaussianBlur(s["blur"]))
        if s["noise"]:
            grain = np.random.default_rng(self.seed).normal(-s["noise"], s["noise"], (image.height, image.width, 1))
            image = Image.fromarray(np.clip(np.asarray(image) + grain, 0, 255).astype(np.uint8))
        out = io.BytesIO()
        image.save(out, "PNG" if s["suffix"] == ".png" else "JPEG", quality=80)
        return out.getvalue(), s["suffix"]

    def _save(self, outlines, **how):
        s, out = self.style, io.BytesIO()
        rc = {"pdf.fonttype": s["fonttype"], "font.family": s["font"], "font.size": s["font_size"]}
        with matplotlib.rc_context(rc):
            figure = Drawing(self).figure
            if outlines:
                for text in figure.findobj(Text):
                    text.set_path_effects([Normal()])  # any path effect turns text into paths
            figure.savefig(out, dpi=(s["width_px"] + 0.01) / figure.get_figwidth(), **how)
        return out.getvalue()


class Drawing:
    """Draws every line first, then the labels, so that they can keep clear of the lines."""

    def __init__(self, chart):
        self.chart, self.style, self.rng = chart, chart.style, random.Random(chart.seed)
        s = self.style
        self.words, self.ink = WORDS[s["language"]], PALETTES[s["palette"]]
        self.spelling = {unit: self.rng.choice(names) for unit, (_, names) in UNITS.items()}
        self.units = {"flow": s["flow_unit"], "head": s["head_unit"], "npshr": s["head_unit"]}
        self.units |= {"power": s["power_unit"], "efficiency": "%"}
        self.labels, self.extras, self.legend = [], [], []
        self.layout()
        for quantity in FIELDS:
            if quantity in self.axes:
                self.curves(quantity)
        {"contours": self.contours, "ticks": self.efficiency_ticks}.get(s["efficiency"], lambda: None)()
        if s["power"] == "lines":
            self.power_lines()
        self.distractors()
        for ax, text, where, look in self.labels + self.extras:
            self.placer.put(ax, text, where, **look)
        if self.legend:
            place = {"loc": "lower center", "bbox_to_anchor": (0.5, 0.62 / self.figure.get_figheight())}
            columns = 3 if len(self.legend) > 4 else 4
            self.figure.legend(*zip(*self.legend), ncols=columns, frameon=self.rng.random() < 0.6, **place)
        self.page()

    def number(self, value):
        return f"{round(value, 6):g}".replace(".", "," if self.style["decimal_comma"] else ".")

    def shown(self, quantity, values):
        return np.asarray(values) / UNITS[self.units[quantity]][0]

    def scale(self, ax, side, quantity, values, unit=None):
        """Ticks and title of one side of a panel."""
        s, axis = self.style, ax.xaxis if side in ("top", "bottom") else ax.yaxis
        axis.set_ticks(values, [self.number(value) for value in values])
        fine = s["minor_grid"] and axis.get_scale() == "linear"
        axis.set_minor_locator(AutoMinorLocator(2) if fine else NullLocator())
        name = (self.words if s["titles"] == "rotated" else SYMBOLS)[quantity]
        title = s["title_form"].format(name, self.spelling[unit or self.units[quantity]])
        if s["titles"] == "above" and side in ("left", "right"):
            corner = (int(side == "right"), 1)
            offset, align = ((4, 9), "left") if side == "right" else ((-4, 9), "right")
            self.axes[quantity].annotate(title, corner, offset, "axes fraction", "offset points", ha=align)
        else:
            axis.set_label_text(title)

    def layout(self):
        s, curves = self.style, self.chart.curves
        panels = ["head"] + [q for q in ("efficiency", "npshr", "power") if s[q] == "panel"]
        heights = [4.4] + [1.3 if q == "npshr" else 1.9 for q in panels[1:]]
        gap = 0.45 if s["titles"] == "above" else 0.25
        width = 8.3 if len(panels) > 1 else 9.8
        height = 1.3 + sum(heights) + gap * (len(panels) - 1) + (1.75 if s["labels"] == "legend" else 1.3)
        twins = [q for q in FIELDS if s.get(q) == "twin"]
        self.figure = Figure((width, height), dpi=100)
        FigureCanvasAgg(self.figure)
        self.placer, self.axes, top = Placer(self.figure, s["font_size"]), {}, height - 1.3
        most = self.shown("flow", curves[0].flow_m3s[-1]) * (1.4 if s["log"] else 1.13)
        flows = ticks(self.shown("flow", curves[-1].flow_m3s[0]) if s["log"] else 0, most, 11, s["log"])
        for quantity, tall in zip(panels, heights):
            box = (1.15 / width, (top - tall) / height, 1 - (2.7 if len(twins) > 1 else 2.1) / width, tall / height)
            ax = self.axes[quantity] = self.figure.add_axes(box, facecolor=s["background"], axisbelow=True)
            top -= tall + gap
            ax.set_xscale("log" if s["log"] else "linear")
            self.scale(ax, "bottom", "flow", flows)
            ax.set_xlim(flows[0], flows[-1])
            if quantity != panels[-1]:
                ax.set_xlabel("")
                ax.tick_params(labelbottom=False)
            if s["grid"] != "none":
                colour, dash = {"black": ("0", "-"), "grey": ("0.72", "-"), "dotted": ("0.3", ":")}[s["grid"]]
                ax.grid(color=colour, ls=dash, lw=0.5)
                if s["minor_grid"]:
                    ax.grid(which="minor", color=colour, ls=dash, lw=0.25)
        head = self.axes["head"]
        head.set_yscale("log" if "y" in s["log"] else "linear")
        for i, quantity in enumerate(twins):
            self.axes[quantity] = head.twinx()
            self.axes[quantity].spines["right"].set_position(("outward", 48 * i))
        for quantity, ax in self.axes.items():
            most = self.shown(quantity, getattr(curves[0], FIELDS[quantity]).max())
            values = self.chart.head_ticks if quantity == "head" else ticks(0, 1.15 * most, 6)
            self.scale(ax, "right" if quantity in twins else "left", quantity, values)
            # A scale on the right may cover only the lower part, which keeps its curve under the heads.
            stretch = {"npshr": 3.2, "power": 1.5}.get(quantity, 1) if quantity in twins else 1
            ax.set_ylim(values[0], values[-1] * stretch)
            ax.yaxis.label.set_y(0.5 / stretch)
        for side, quantity, limits in (("top", "flow", flows), ("right", "head", self.chart.head_ticks)):
            if unit := s[f"second_{quantity}"]:
                k = UNITS[self.units[quantity]][0] / UNITS[unit][0]
                make = head.secondary_xaxis if side == "top" else head.secondary_yaxis
                second = make(side, functions=(lambda v, k=k: v * k, lambda v, k=k: v / k))
                low, high, log = limits[0] * k, limits[-1] * k, ("x" if side == "top" else "y") in s["log"]
                self.figure.draw_without_rendering()  # a second axis takes on the first's scale when drawn
                self.scale(second, side, quantity, [v for v in ticks(low, high, 9, log) if low <= v <= high], unit)

    def plot(self, quantity, flow, values, pieces=1, **look):
        """Draws SI values; returns the artist and the line in pixels."""
        ax, points = self.axes[quantity], np.c_[self.shown("flow", flow), self.shown(quantity, values)]
        cuts = np.linspace(0, len(points) - 1, pieces + 1).astype(int)
        for i in range(pieces):
            (artist,) = ax.plot(*points[cuts[i] : cuts[i + 1] + 1].T, **look)
        return artist, self.placer.line(ax.transData.transform(points))

    def curves(self, quantity):
        s = self.style
        curves = [curve for curve in self.chart.curves if quantity in curve.drawn]
        shared = s["family"] == "stages" and quantity in ("efficiency", "npshr")
        twin, crowded = s.get(quantity) == "twin", "twin" in (s["efficiency"], s["power"])
        for i, curve in enumerate(curves[:1] if shared else curves):
            look = {"color": "black" if shared else self.ink[i], "lw": s["line_width"], "pieces": s["pieces"]}
            if twin:
                look |= {"ls": {"efficiency": "--", "power": "-."}.get(quantity, "-"), "pieces": 1}
                if s["count"] == 1:
                    look["color"] = self.ink[list(FIELDS).index(quantity)]
            elif s["markers"]:
                look |= {"marker": "os^Dvx"[i], "markevery": 15, "ms": 5, "pieces": 1}
            artist, line = self.plot(quantity, curve.flow_m3s, getattr(curve, FIELDS[quantity]), **look)
            text = "" if shared or (s["count"] == 1 and quantity != "head") else curve.label
            if twin or (quantity == "head" and crowded and not text):
                text = f"{self.words[quantity]} {text}".strip()
            if text and s["labels"] == "legend":
                if twin or quantity == "head":
                    self.legend.append((artist, text))
            elif text:
                how = s["labels"] if quantity == "head" or s["labels"] == "inline" else "end"
                look = {"own": line, "color": look["color"]}
                self.labels.append((self.axes["head" if twin else quantity], text, spots(line, how), look))

    def percent(self, level, where, own=None):
        text = f"{level}%" if self.style["percent_sign"] else str(level)
        self.extras.append((self.axes["head"], text, where, {"own": own, "size": self.style["font_size"] - 1}))

    def levels(self):
        top = int(self.chart.pump.best_efficiency * 100 - 0.7)
        fives = (top - 5) // 5 * 5
        return [top - 1, top - 3, fives, fives - 5, fives - 15]

    def contours(self):
        smallest = self.chart.curves[-1].diameter_m / self.chart.pump.diameter
        colour = self.rng.choice(["black", self.ink[0] if self.style["labels"] != "legend" else "0.3"])
        for level in self.levels():
            for flow, head in self.chart.pump.contour(level / 100, smallest):
                line = self.plot("head", flow, head, color=colour, lw=0.7)[1]
                for branch in (line, line[::-1]) if head[-1] > head.min() * 1.01 else (line,):
                    above = [(branch[0], dx, dy) for dy in (3, 6) for dx in (0, 0.1)]
                    self.percent(level, above + [(p, 0, 0) for p in branch[10 : len(line) // 2 + 11 : 4]], line)

    def efficiency_ticks(self):
        for curve in self.chart.curves:
            best, peak = curve.flow_m3s[-1] / self.chart.pump.runout, curve.efficiency.max()
            for level in self.levels()[:1] + self.levels()[2:]:
                half = np.sqrt(max(0, 1 - level / 100 / peak))
                for flow in (best * (1 - half), best * (1 + half)):
                    if half > 0.06 and curve.flow_m3s[0] < flow < curve.flow_m3s[-1] * 0.97:
                        self.tick(level, flow, np.interp(flow, curve.flow_m3s, curve.head_m))

    def tick(self, level, flow, head):
        """A tick mark with its number, left out where the number has no room."""
        ax, s = self.axes["head"], self.style
        point = self.shown("flow", flow), self.shown("head", head)
        at = ax.transData.transform(point)
        text = f"{level}%" if s["percent_sign"] else str(level)
        if self.placer.put(ax, text, [(at, 0, 5), (at, 0.1, 4)], optional=True, size=s["font_size"] - 2):
            ax.plot(*point, marker="|", ms=6, color="black")

    def power_lines(self):
        """Constant power, drawn straight between its crossings of the trims as makers do."""
        pump, lines = self.chart.pump, []
        x = np.linspace(0.45, pump.runout, 200)
        trims = np.linspace(1.02, self.chart.curves[-1].diameter_m / pump.diameter - 0.03, 30)
        for hp in MOTORS_HP:
            over = [(t, pump.power(x, t) > hp * UNITS["hp"][0]) for t in trims]
            hits = [(x[above.argmax()], t) for t, above in over if above.any() and not above[0]]
            if len(hits) > 4:
                lines.append((hp, *np.array([hits[0], hits[-1]]).T))
        for hp, at, trim in lines:
            line = self.plot("head", pump.flow(at, trim), pump.head(at, trim), color="black", lw=0.8, ls=(0, (6, 3)))[1]
            where = [(line[-1], 1, -1), (line[-1], 0, -3), *spots(line[::-1], "inline")]
            self.extras.append((self.axes["head"], f"{hp:g} {self.spelling['hp']}", where, {"own": line}))

    def distractors(self):
        s, ax, top = self.style, self.axes["head"], self.chart.curves[0]
        flow, head = top.flow_m3s[80], top.head_m[80]
        floor = self.chart.head_ticks[0] * UNITS[s["head_unit"]][0]
        red, small = "black" if s["palette"] == "black" else "#b03030", {"size": s["font_size"] - 1}
        if "system" in s["distractors"]:
            q, static = np.linspace(top.flow_m3s[0], 1.08 * flow, 50), floor + 0.25 * (head - floor)
            line = self.plot("head", q, static + (head - static) * (q / flow) ** 2, color=red, lw=0.9, ls="-.")[1]
            self.extras.append((ax, self.words["system"], spots(line, "inline"), small | {"own": line}))
        if "minimum" in s["distractors"]:
            line = self.plot("head", [top.flow_m3s[22]] * 2, [floor, top.head_m[22]], color=red, lw=0.8, ls="--")[1]
            self.extras.append((ax, self.words["minimum"], spots(line, "inline"), small | {"own": line}))
        if "duty" in s["distractors"]:
            at = self.plot("head", [flow], [head], color=red, marker=self.rng.choice("o+s"), ms=7)[1][0]
            where = [(at, 18, 22), (at, 30, 36), (at, 40, 12)]
            self.extras.append((ax, self.words["duty"], where, small | {"optional": True}))

    def page(self):
        s, figure, model = self.style, self.figure, self.chart.model
        speed, inch = s["speed_form"].format(self.chart.speed_rpm), 1 / figure.get_figheight()
        y = 1 - 0.45 * inch
        if s["header"] == "bold":
            figure.text(0.1, y, model, size=16, weight="bold")
            figure.text(0.9, y, speed, size=11, ha="right")
        elif s["header"] == "fields":
            figure.text(0.1, y + 0.1 * inch, f"{self.words['model']}: {model}", size=11)
            figure.text(0.1, y - 0.12 * inch, f"{self.words['speed']}: {speed.removeprefix('n = ')}", size=10)
        else:
            figure.text(0.5, y, f"{model}  –  {speed}", size=13, weight="bold", ha="center")
        if "notes" in s["distractors"]:
            note = "Clean water at 68 °F, sp. gr. 1.0" if s["inches"] else "ISO 9906 3B, ρ = 1000 kg/m³, 20 °C"
            figure.text(0.06, 0.3 * inch, note, size=7)
        if "block" in s["distractors"]:
            block = f"No. {self.rng.randint(10000, 99999)}-A   Rev. {self.rng.randint(1, 6)}\n2019-04-12   1 / 1"
            figure.text(0.93, 0.25 * inch, block, size=7, ha="right", bbox={"fc": "white", "lw": 0.6})
