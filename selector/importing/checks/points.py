"""The published points of many pumps as arrays, and the way that checks report on them."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from selector.hydraulics.arrays import Flags, Floats, Ints, extreme, runs
from selector.hydraulics.pumps.curve_fitting import impeller_curves
from selector.hydraulics.pumps.published import FLOW, HEAD, Pump
from selector.hydraulics.splines import Splines
from selector.importing.findings import Key, Log
from selector.text.display import Display
from selector.text.units import Unit


class Published:
    """Arrays are by curve, or by point: `table`, `rows` and `curve`, which are in order of curve and flow."""

    def __init__(self, pumps: Sequence[Pump], log: Log, read_as: Mapping[Key, Mapping[str, Unit]]) -> None:
        self.pumps, self.log, self.read_as = pumps, log, read_as
        self.incomplete: set[Key] = set()
        self.curves = [(pump, curve) for pump in pumps for curve in pump.curves]
        self.curve, _ = runs(np.array([len(curve.points) for _, curve in self.curves]))
        self.table = np.vstack([curve.points for _, curve in self.curves])
        self.rows = np.concatenate([curve.rows for _, curve in self.curves])
        impellers = {
            id(curve) for pump in pumps for group in pump.by_speed().values() for curve in impeller_curves(group)
        }
        self.is_impeller = np.array([id(curve) in impellers for _, curve in self.curves])
        self.displacement = np.array([pump.type == "displacement" for pump, _ in self.curves])
        self.rotodynamic = self.is_impeller & ~self.displacement
        self.splines = {
            column: Splines.through(self.curve, self.table[:, FLOW], self.table[:, column], len(self.curves))
            for column in range(HEAD, self.table.shape[1])
        }

    def at_points(self, column: int) -> Floats:
        """Return a quantity at every point: as given in its row, or else read off its curve."""
        values = self.table[:, column].copy()
        missing = np.flatnonzero(np.isnan(values) & self.is_impeller[self.curve])
        values[missing] = self.splines[column].take(self.curve[missing])(self.table[missing, FLOW])
        return values

    def highest(self, values: Floats) -> Floats:
        return extreme(np.fmax, self.curve, values, len(self.curves))

    def given(self, column: int) -> Ints:
        """Return the points of rotodynamic impellers that give this quantity."""
        return np.flatnonzero(np.isfinite(self.table[:, column]) & self.rotodynamic[self.curve])

    def median(self, values: Floats) -> tuple[Floats, Ints]:
        """Return each curve's middle value, NaN if it has none, and the point that has it."""
        order = np.lexsort((values, self.curve))
        counts = np.bincount(self.curve, np.isfinite(values), len(self.curves)).astype(np.intp)
        middle = order[self.curve.searchsorted(np.arange(len(self.curves))) + np.maximum(counts - 1, 0) // 2]
        return values[middle], middle

    def worst(self, faulty: Flags, size: Floats) -> Iterator[int]:
        """Yield each curve's faulty point of the greatest size."""
        points = np.flatnonzero(faulty)
        points = points[np.lexsort((-size[points], self.curve[points]))]
        yield from points[np.unique(self.curve[points], return_index=True)[1]].tolist()

    def first_point(self, curve: int) -> int:
        return int(self.curve.searchsorted(curve))

    def units(self, point: int) -> Mapping[str, Unit]:
        return self.read_as.get(self.curves[self.curve[point]][0].key, {})

    def display(self, point: int) -> Display:
        flow = self.units(point).get("flow")
        return Display("us" if flow and flow.us else "metric", {"flow": flow, "head": self.units(point).get("head")})

    def error(self, point: int, code: str, problem: str) -> None:
        self.log.error(code, self._message(point, problem), key := self.curves[self.curve[point]][0].key)
        self.log.bad_points.setdefault(key, []).append(self.table[point].copy())

    def warn(self, point: int, code: str, problem: str) -> None:
        pump, curve = self.curves[self.curve[point]]
        self.log.warn(code, self._message(point, problem))
        self.log.doubts.setdefault((pump.key, curve.speed_rpm), set()).add(code)

    def remark(self, point: int, code: str, problem: str) -> None:
        """Warn of a way of reading it, which casts no doubt on its data."""
        self.log.warn(code, self._message(point, problem))

    def _message(self, point: int, problem: str) -> str:
        pump, curve = self.curves[self.curve[point]]
        size = f", {self.display(point).diameter(curve.diameter_m)}" if curve.diameter_m else ""
        return f"{curve.file}, row {self.rows[point]}: {pump.model} ({curve.speed_rpm:g} rpm{size}): {problem}"
