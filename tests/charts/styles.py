"""The choices that make one chart look unlike another, and the placing of text clear of lines."""

import numpy as np
from matplotlib.ticker import MaxNLocator

# SI value of one unit, and the ways it is printed.
UNITS = {
    "m3/h": (1 / 3600, ["m³/h", "m³/h", "m3/h"]),
    "l/s": (0.001, ["l/s", "L/s"]),
    "l/min": (0.001 / 60, ["l/min", "L/min"]),
    "gpm": (0.003785411784 / 60, ["US gpm", "GPM", "USGPM", "gpm"]),
    "m": (1, ["m"]),
    "ft": (0.3048, ["ft", "feet"]),
    "kW": (1000, ["kW"]),
    "hp": (745.699872, ["hp", "HP"]),
    "%": (0.01, ["%"]),
}
KEYS = ("flow", "head", "efficiency", "power", "npshr", "model", "speed", "stages", "system", "duty", "minimum")
WORDS = {
    language: dict(zip(KEYS, words.split("|")))
    for language, words in {
        "en": "Flow|Head|Efficiency|Power|NPSHr|Model|Speed|stages|System curve|Duty point|Min. flow",
        "us": "Capacity|Total head|Efficiency|Brake power|NPSHr|Pump|Speed|stages|System|Rated point|MCSF",
        "de": "Förderstrom|Förderhöhe|Wirkungsgrad|Leistung|NPSH|Typ|Drehzahl|Stufen|Anlage|Betriebspunkt|Qmin",
        "es": "Caudal|Altura|Rendimiento|Potencia|NPSH|Modelo|Velocidad|etapas|Sistema|Punto de trabajo|Q mín",
        "fr": "Débit|Hauteur|Rendement|Puissance|NPSH|Type|Vitesse|étages|Réseau|Point de service|Q mini",
    }.items()
}
SYMBOLS = {"flow": "Q", "head": "H", "efficiency": "η", "power": "P", "npshr": "NPSH"}
PALETTES = {
    "black": ["black"] * 6,
    "blue": ["#10408c"] * 6,
    "bright": ["#d62728", "#1f5fb4", "#20902c", "#e07800", "#8447ad", "#008c96"],
    "office": ["#4472c4", "#ed7d31", "#70ad47", "#7030a0", "#c00000", "#404040"],
}
# Per kind of chart: its families, then how it may show efficiency, power and NPSHr.
KINDS = {
    "booklet": ("trims", "contours contours ticks panel", "panel", "panel panel none"),
    "us": ("trims", "contours contours contours ticks", "lines lines none", "twin twin panel none"),
    "datasheet": ("trims", "twin", "twin panel", "panel none"),
    "borehole": ("stages", "panel panel twin none", "none none panel", "panel none"),
    "spreadsheet": ("trims trims speeds", "twin none", "none", "none"),
    "speeds": ("speeds", "ticks panel none", "panel panel none", "none none panel"),
}


def choose(rng):
    pick = rng.choice

    def chance(p):
        return rng.random() < p

    kind = pick([*KINDS, "booklet", "us"])
    s = dict(zip(("family", "efficiency", "power", "npshr"), (pick(options.split()) for options in KINDS[kind])))
    inches = kind == "us" or (kind != "booklet" and chance(0.3))
    language = pick(["us", "en"] if inches else ["en"] * 6 + ["de", "es", "fr"])
    s |= {"kind": kind, "inches": inches, "language": language}
    s["count"] = {"datasheet": 1, "spreadsheet": rng.randint(1, 4)}.get(kind, rng.randint(3, 6))
    s["flow_unit"] = "gpm" if inches else pick(["m3/h", "m3/h", "l/s", "l/min"])
    s["head_unit"], s["power_unit"] = ("ft", "hp") if inches else ("m", "kW")
    twins = "twin" in (s["efficiency"], s["power"], s["npshr"])
    others = [unit for unit in ("m3/h", "l/s", "gpm") if unit != s["flow_unit"]]
    s["second_flow"] = pick(others) if chance(0.35) else None
    s["second_head"] = ("m" if inches else "ft") if not twins and chance(0.4) else None
    s["log"] = pick(["x", "xy"]) if not twins and s["power"] != "lines" and chance(0.13) else ""
    s["start"] = 0.25 if s["log"] else pick([0, 0, 0, 0.1, 0.2])
    s["raised_head_axis"] = not twins and chance(0.4)
    s["droop"] = chance(0.25)
    s["palette"] = pick(["office", "bright"] if kind == "spreadsheet" else ["black", "black", "blue", "bright"])
    s["labels"] = pick(["end", "end", "start", "inline", "leader"])
    if kind == "spreadsheet" or (s["palette"] == "bright" and chance(0.5)):
        s["labels"] = "legend"
    forms = {
        "stages": ["name", "name", "{} " + WORDS[language]["stages"]],
        "speeds": ["{} rpm", "{} RPM"] if inches else ["{} rpm", "n = {} rpm", "{} 1/min"],
        "trims": ['{:.2f}"', "fraction", "{:.2f} in"] if inches else ["Ø{}", "ø {}", "{} mm", "Ø {} mm", "D = {} mm"],
    }[s["family"]]
    s["label_form"] = "" if s["count"] == 1 and s["family"] == "trims" and chance(0.4) else pick(forms)
    # Stages share one efficiency and one NPSHr curve; otherwise a lone curve is the highest pump's.
    lone = [q for q in ("efficiency", "power", "npshr") if s[q] == "twin"] + ["npshr"] * (s["family"] == "trims")
    s["top_only"] = [] if s["family"] == "stages" else sorted(set(lone))
    s["grid"] = pick(["black", "grey", "grey", "dotted", "none"])
    s["minor_grid"] = s["grid"] != "none" and chance(0.4)
    s["titles"] = "rotated" if twins else pick(["rotated", "rotated_symbol", "above"])
    if s["titles"] == "above" and s["second_flow"]:
        s["titles"] = "rotated_symbol"  # above the axis it would read as the title of the top scale
    s["title_form"] = pick(["{} [{}]", "{} ({})"] + ["{}, {}", "{} in {}"] * (s["titles"] == "rotated"))
    s["decimal_comma"] = not inches and chance(0.2 if language == "en" else 0.9)
    s["percent_sign"] = chance(0.5)
    s["markers"] = kind == "spreadsheet" and chance(0.7)
    s["background"] = pick(["white", "#ffffd8", "#dce6f2", "#e4e4e4"]) if kind == "spreadsheet" else "white"
    s["pieces"] = pick([1, 1, 1, 4, 30])
    s["line_width"] = pick([1.1, 1.4, 1.8, 2.3])
    s["font"], s["font_size"] = pick(["DejaVu Sans", "DejaVu Sans", "DejaVu Serif", "STIXGeneral"]), pick([8, 9, 10])
    s["fonttype"] = pick([42, 3])
    s["header"] = pick(["bold", "fields", "line"])
    s["speed_form"] = pick(["{} RPM", "{} rpm"] if inches else ["n = {} rpm", "{} 1/min", "{} rpm", "n = {} 1/min"])
    odds = {"system": 0.15, "duty": 0.2, "minimum": 0.2, "block": 0.4, "notes": 0.5}
    s["distractors"] = [name for name, p in odds.items() if chance(p * (2 if kind == "datasheet" else 1))]
    s["suffix"], s["width_px"] = pick([".png", ".png", ".jpg"]), rng.randint(700, 1600)
    scan = chance(0.3)
    s["skew"] = round(rng.uniform(-1, 1), 2) if scan else 0
    s["blur"] = round(rng.uniform(0.3, 0.7) * s["width_px"] / 1300, 2) if scan else 0
    s["noise"] = pick([0, 4, 8]) if scan else 0
    return s


def ticks(low, high, bins, log=False):
    """Round values that enclose low..high."""
    if not log:
        return MaxNLocator(bins, steps=[1, 2, 5, 10]).tick_values(low, high)
    values = np.outer(10.0 ** np.arange(-3, 6), [1, 2, 3, 5] if high / low > 25 else [1, 1.5, 2, 3, 4, 5, 7]).ravel()
    return values[np.searchsorted(values, low, "right") - 1 : np.searchsorted(values, high) + 1]


def along(points):
    """A polyline resampled about once a pixel."""
    length = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
    at = np.linspace(0, length[-1], int(length[-1]) + 2)
    return np.c_[np.interp(at, length, points[:, 0]), np.interp(at, length, points[:, 1])]


class Placer:
    """Puts each label on the first of its spots that no line or other label crosses. Works in pixels."""

    def __init__(self, figure, size):
        self.figure, self.size, self.lines, self.boxes = figure, size, [], []

    def line(self, points):
        self.lines.append(along(np.asarray(points)))
        return self.lines[-1]

    def put(self, ax, text, spots, own=None, optional=False, **look):
        """A spot is (anchor, dx, dy): the box goes that far clear of the anchor, with a leader if it is far."""
        to_figure = self.figure.transFigure.inverted().transform
        paper = {"fc": ax.get_facecolor(), "ec": "none", "pad": 0.7}
        artist = self.figure.text(0, 0, text, ha="center", va="center", bbox=paper, **{"size": self.size} | look)
        half = artist.get_window_extent().size / 2 + 1.5
        others = np.vstack([line for line in self.lines if line is not own] + [[[0, 0]]])
        tried = []
        for anchor, *offset in spots:
            centre = anchor + offset + np.sign(offset) * half
            leader = along(np.array([anchor, anchor + offset])) if np.hypot(*offset) > 10 else None
            cost = (np.abs(others - centre) < half + 1).all(axis=1).sum()
            if own is not None and any(offset):
                cost += (np.abs(own - centre) < half - 1).all(axis=1).sum()
            cost += 500 * sum((np.abs(centre - c) < half + h).all() for c, h in self.boxes)
            cost += 900 * ((centre - half < ax.bbox.min).any() or (centre + half > ax.bbox.max).any())
            if leader is not None:
                cost += 50 * sum((np.abs(leader - c) < h).all(axis=1).any() for c, h in self.boxes)
            tried.append((cost, centre, leader))
            if not cost:
                break
        cost, centre, leader = min(tried, key=lambda spot: spot[0])
        if cost and optional:
            artist.remove()
            return False
        artist.set_position(to_figure(centre))
        self.boxes.append((centre, half))
        if leader is not None:
            self.lines.append(leader)
            ax.plot(*to_figure(leader[[0, -1]]).T, color="black", lw=0.5, transform=self.figure.transFigure)
        return True


def spots(line, how):
    """Where a line's label may go: in the manner asked for, else inline, else on a leader."""

    def at(*shares):
        return [line[int(share * (len(line) - 1))] for share in shares]

    inline = [(p, 0, 0) for p in at(0.16, 0.22, 0.1, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.88, 0.94)]
    ways = [(22, 10), (22, -10), (34, 4), (-14, -14), (12, -20), (-10, -28), (16, 24), (44, -18)]
    leader = [(p, *way) for p in at(0.985, 0.95, 0.9) for way in ways]
    first = {
        "end": [(line[-1], 3, 0), (line[-1], 2, -0.1), (line[-1], 0, -3)],
        "start": [(p, 1, 2) for p in at(0.01, 0.04, 0.08)],
        "leader": leader,
    }
    return first.get(how, []) + inline + leader
