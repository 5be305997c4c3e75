"""Following a line from column to column. At a crossing it goes on as its own bend leads, as a pump's curve does."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from selector.hydraulics.arrays import Flags

STEP = 2  # pixels between columns
_SURE = 5  # columns; fewer after a blank are a speck or a letter


@dataclass(eq=False, slots=True)
class Run:
    """Dark pixels, one above another."""

    x: int
    top: int
    bottom: int  # one past
    top_hidden: bool  # by a grid line
    bottom_hidden: bool
    taken: bool = False

    @property
    def length(self) -> int:
        return self.bottom - self.top

    @property
    def clear(self) -> bool:
        return not (self.top_hidden or self.bottom_hidden)

    def centre(self, length: float) -> float | None:
        """Return where a line that is so thick lies in it, if that shows."""
        if self.clear:
            return (self.top + self.bottom - 1) / 2 if 0.55 * length - 1 < self.length < 1.35 * length + 1.5 else None
        if self.top_hidden == self.bottom_hidden or not 0.7 * length - 1 < self.length < length + 12:
            return None
        return self.bottom - 0.5 - length / 2 if self.top_hidden else self.top - 0.5 + length / 2


@dataclass
class Track:
    x: list[float]
    y: list[float]
    widths: list[float]
    runs: list[Run] = field(default_factory=list)

    def add(self, run: Run, y: float, width: float) -> None:
        for values, new in zip(vars(self).values(), (run.x, y, width, run)):
            values.append(new)

    def reverse(self) -> None:
        for each in vars(self).values():
            each.reverse()


class Follower:
    def __init__(self, own: Flags, hidden: Flags, text: Flags) -> None:
        self.dark, self.text = own | hidden, text
        self.columns: dict[int, list[Run]] = {x: [] for x in range(0, own.shape[1], STEP)}
        edges = np.diff(self.dark[:, ::STEP].T.astype(np.int8), prepend=0, append=0)
        (columns, tops), (_, bottoms) = np.nonzero(edges > 0), np.nonzero(edges < 0)
        seen = np.vstack([np.zeros((1, own.shape[1]), np.int16), own.cumsum(axis=0, dtype=np.int16)])
        for x, top, bottom in zip((columns * STEP).tolist(), tops.tolist(), bottoms.tolist()):
            if seen[bottom, x] > seen[top, x]:
                self.columns[x].append(Run(x, top, bottom, bool(hidden[top, x]), bool(hidden[bottom - 1, x])))

    def seeds(self) -> list[list[Run]]:
        """Return the stretches of line that nothing touches, the longest first."""
        done: list[list[Run]] = []
        growing: list[list[Run]] = []
        for runs in self.columns.values():
            last, growing = growing, []
            for run in (each for each in runs if each.clear and not self.text[(each.top + each.bottom) // 2, each.x]):
                met = [chain for chain in last if chain[-1].top <= run.bottom and run.top <= chain[-1].bottom]
                if len(met) == 1 and abs(met[0][-1].length - run.length) <= 1 + 0.25 * run.length:
                    last.remove(met[0])
                    met[0].append(run)
                    growing.append(met[0])
                else:
                    growing.append([run])
            done += last
        return sorted((chain for chain in done + growing if len(chain) > 3), key=len, reverse=True)[:3000]

    def tracks(self) -> Iterator[Track]:
        for seed in self.seeds():
            if not any(run.taken for run in seed):
                yield self.follow(seed)

    def follow(self, seed: list[Run]) -> Track:
        seed = seed[1:-1] if len(seed) > 7 else seed
        x, y = [float(run.x) for run in seed], [(run.top + run.bottom - 1) / 2 for run in seed]
        slopes = np.gradient(np.polyval(np.polyfit(x, y, 1 + 2 * (len(x) > 30)), x), x)
        track = Track(x, y, ([run.length for run in seed] / np.hypot(1, slopes)).tolist(), list(seed))
        for step in (STEP, -STEP, STEP):  # with more of it known, a gap may be crossed after all
            self._extend(track, step)
            track.reverse()
        track.reverse()
        for run in track.runs:
            run.taken = len(track.runs) > 20 or run in seed
        self._reach_edge(track)
        return track

    def _extend(self, track: Track, step: int) -> None:
        """A gap may be dark, where lines cross, or blank, in a dashed line; or a label may stand in it."""
        x, blank, fitted_at, sure, fresh = int(track.x[-1]), 0, 0, len(track.x), _SURE
        while (x := x + step) in self.columns:
            gap, known = abs(x - track.x[-1]), abs(track.x[-1] - track.x[0])
            if blank > min(30, 4 + 0.6 * known) or gap > min(280, 14 + 1.5 * known):
                break
            if len(track.x) > fitted_at + 1 or gap == 40:
                fitted_at, (origin, bend, slope, start) = len(track.x), _course(track, 60 if gap < 40 else 160)
                width = float(np.median(track.widths[-60:]))
            y = start + (x - origin) * (slope + bend * (x - origin))
            secant = math.hypot(1, slope + 2 * bend * (x - origin))
            if not 0 <= round(y) < len(self.dark) or secant > 8:
                break
            in_text, covered = self.text[round(y), x], self.dark[max(round(y) - 1, 0) : round(y) + 2, x].any()
            slack = (1.3 + 0.15 * width + min(0.06 * gap, 4)) * secant
            near = [run for run in self.columns[x] if run.top - slack < y < run.bottom + slack and not run.taken]
            centres = [(abs(at - y), at, run) for run in near if (at := run.centre(width * secant)) is not None]
            off, at, run = min(centres, key=lambda each: each[0], default=(slack, 0, None))
            if run and off < slack and (off < 1 + width * secant / 2 or not covered) and not (in_text and blank):
                track.add(run, at, run.length / secant if run.clear else width)
                fresh, blank = 1 if blank else fresh + 1, 0
                sure = len(track.x) if fresh >= _SURE and not in_text else sure
            elif not covered:
                blank = max(blank, STEP) if in_text else blank + STEP
        for values in vars(track).values():
            del values[sure:]

    def _reach_edge(self, track: Track) -> None:
        """A flat curve may lie hidden in a grid line as far as the axis."""
        if 0 < track.x[0] < 0.15 * self.dark.shape[1] and len(track.x) > 60:
            slope, start = np.polyfit(track.x[:30], track.y[:30], 1)
            for rise in (slope, 0):
                x = np.arange(int(track.x[0]))
                y = start + slope * track.x[0] + rise * (x - track.x[0])
                if y.min() >= 0 and y.max() < len(self.dark) - 1 and self.dark[y.round().astype(int), x].mean() > 0.9:
                    track.x.insert(0, 0)
                    track.y.insert(0, float(y[0]))
                    return


def _course(track: Track, count: int) -> tuple[float, float, float, float]:
    """Fit the last stretch. Return its last x, and the terms of y in the distance from there."""
    x, y = np.array(track.x[-count:]) - track.x[-1], np.array(track.y[-count:])
    curved = np.hypot(x[0], y[-1] - y[0]) > 60 and len(x) > 12
    terms = np.linalg.lstsq(np.vander(x, 2 + curved), y)[0].tolist()
    return track.x[-1], terms[0] if curved else 0, terms[-2], terms[-1]
