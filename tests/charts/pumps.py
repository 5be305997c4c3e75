"""Invented but physically sound pumps, and the true curves of a family of them."""

import math
from dataclasses import dataclass, field

import numpy as np

G = 9.80665
RHO = 998.2
INCH = 0.0254
POINTS = 121


@dataclass
class TrueCurve:
    """One head curve. Diameter, stages, speed and name are what its label says, else None."""

    flow_m3s: np.ndarray
    head_m: np.ndarray
    efficiency: np.ndarray
    power_w: np.ndarray
    npshr_m: np.ndarray
    label: str = ""
    diameter_m: float | None = None
    stages: int | None = None
    speed_rpm: float | None = None
    name: str | None = None
    drawn: set = field(default_factory=lambda: {"head"})


class Pump:
    """Curves in x = flow / best-efficiency flow, scaled by trim, speed ratio and stages."""

    def __init__(self, rng, style):
        multistage = style["family"] == "stages"
        self.speed = rng.choice([1180, 1750, 1770, 3550] if style["inches"] else [1450, 1480, 2900, 2950])
        if multistage:
            self.speed = 3450 if style["inches"] else rng.choice([2850, 2900])
            self.diameter = rng.uniform(0.075, 0.14)
        elif style["inches"]:
            self.diameter = rng.randint(14, 20 if self.speed > 2000 else 30) / 2 * INCH
        else:
            self.diameter = rng.randint(140, 260 if self.speed > 2000 else 410) / 1000
        nq = rng.uniform(25 if multistage else 12, 60)
        coefficient = 1.18 - 0.005 * (nq - 12) + rng.uniform(-0.03, 0.02)
        self.shutoff = coefficient * (math.pi * self.diameter * self.speed / 60) ** 2 / (2 * G)
        self.fall = 0.1 + nq / 400 + rng.uniform(0, 0.04)
        self.slope = rng.uniform(0.04, 0.12) if style["droop"] else -self.fall * rng.uniform(0, 0.5)
        self.best_flow = (nq * (self.shutoff * (1 - self.fall)) ** 0.75 / self.speed) ** 2
        self.best_efficiency = 0.9 - 0.045 * self.best_flow**-0.25 - 0.3 * math.log10(45 / nq) ** 2
        self.best_npshr = (self.speed * self.best_flow**0.5 / rng.uniform(170, 230)) ** (4 / 3)
        self.trim_exponent = rng.uniform(1, 1.5)
        self.trim_loss = rng.uniform(0.3, 0.55)
        self.runout = rng.uniform(1.25, 1.42)

    def flow(self, x, trim=1):
        return x * self.best_flow * trim**self.trim_exponent

    def head(self, x, trim=1):
        return self.shutoff * trim**2 * (1 + self.slope * x - (self.slope + self.fall) * x**2)

    def peak(self, trim):
        return self.best_efficiency * (1 - self.trim_loss * (1 - trim))

    def power(self, x, trim=1):
        """Written with x cancelled, so that it holds at shut-off too."""
        return RHO * G * self.flow(1, trim) * self.head(x, trim) / (self.peak(trim) * (2 - x))

    def curve(self, start, trim=1, speed=1, stages=1):
        x = np.linspace(start, self.runout, POINTS)
        return TrueCurve(
            flow_m3s=self.flow(x, trim) * speed,
            head_m=self.head(x, trim) * speed**2 * stages,
            efficiency=self.peak(trim) * x * (2 - x),
            power_w=self.power(x, trim) * speed**3 * stages,
            npshr_m=self.best_npshr * speed**2 * (0.5 + 0.5 * (self.flow(x, trim) / self.best_flow) ** 2.6),
        )

    def contour(self, efficiency, smallest):
        """Flow and head of an iso-efficiency line: one U, or two branches if the smallest trim cuts it."""
        bottom = 1 - (1 - efficiency / self.best_efficiency) / self.trim_loss
        trim = 1 - (1 - max(bottom, smallest)) * np.sin(np.linspace(0, math.pi / 2, 40))
        half = np.sqrt(np.maximum(0, 1 - efficiency / self.peak(trim)))
        branches = [(1 - half, trim), (1 + half, trim)]
        if bottom >= smallest:
            branches = [(np.r_[1 - half, 1 + half[::-1]], np.r_[trim, trim[::-1]])]
        kept = [(x[x <= self.runout], t[x <= self.runout]) for x, t in branches]
        return [(self.flow(x, t), self.head(x, t)) for x, t in kept if len(x) == len(branches[0][0])] or [
            (self.flow(1 - half, trim), self.head(1 - half, trim))
        ]


def inch_label(inches, form):
    if form != "fraction":
        return form.format(inches)
    return f'{int(inches)}{["", " 1/4", " 1/2", " 3/4"][round(inches % 1 * 4)]}"'


def family(rng, pump, style, model):
    """The labelled curves of a chart, highest first."""
    count, start, form = style["count"], style["start"], style["label_form"]
    step = rng.uniform(0.045, 0.06 if count > 4 else 0.08)
    fewest, more = rng.randint(2, 5), rng.randint(1, 3)
    curves = []
    for i in range(count):
        if style["family"] == "stages":
            stages = fewest + more * (count - 1 - i)
            curve = pump.curve(start, stages=stages)
            if form == "name":
                curve.label = curve.name = f"{model}-{stages}"
            else:
                curve.label, curve.stages = form.format(stages), stages
        elif style["family"] == "speeds":
            speed = round(pump.speed * (1 - 1.7 * step * i) / 50) * 50 if i else pump.speed
            curve = pump.curve(start, speed=speed / pump.speed)
            curve.label, curve.speed_rpm = form.format(speed), speed
        else:
            unit = INCH if style["inches"] else 0.001
            size = pump.diameter / unit
            size = round(size * 4 - i * round(size * 4 * step)) / 4 if style["inches"] else round(size * (1 - step * i))
            curve = pump.curve(start, trim=min(1, size * unit / pump.diameter))
            if form:
                curve.label = inch_label(size, form) if style["inches"] else form.format(size)
                curve.diameter_m = size * unit
        curves.append(curve)
    for quantity in ("efficiency", "power", "npshr"):
        if style[quantity] not in ("none", "lines"):
            for curve in curves[:1] if quantity in style["top_only"] else curves:
                curve.drawn.add(quantity)
    return curves
