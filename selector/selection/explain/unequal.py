"""Control and energy of unequal pumps: of those in parallel, the set runs that draws the least power."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from selector.errors import SelectorError
from selector.hydraulics.arrays import known
from selector.hydraulics.laws.power import hydraulic_power_w
from selector.hydraulics.systems.unequal import hold_together
from selector.selection.explain.energy import Drives
from selector.selection.request import Request
from selector.selection.result import Load, Share

MOST_SETS = 64


@dataclass(frozen=True, eq=False, repr=False)
class UnequalDrives:
    request: Request
    kinds: Sequence[tuple[str, Drives]]  # each model, at its speed and diameter, in the group of its equals
    parallel: bool

    @property
    def usual_control(self) -> str:
        usual = {drives.usual_control for _, drives in self.kinds}
        return "speed" if usual == {"speed"} else "bypass" if "bypass" in usual else "throttle"

    def __len__(self) -> int:
        return 1

    def loads(self, flows_m3s: Sequence[float], control: str) -> list[list[Load]]:
        return [[self._load(flow_m3s, control) for flow_m3s in flows_m3s]]

    def drawn_w(self, flows_m3s: Sequence[float], control: str) -> list[list[float | None]]:
        return [[self._load(flow_m3s, control).input_power_w for flow_m3s in flows_m3s]]

    def _load(self, flow_m3s: float, control: str) -> Load:
        found = [self._alike(*kind, flow_m3s, control) for kind in self.kinds if self.parallel]
        for mix in self._mixes():
            load = self._together(mix, flow_m3s, control)
            if load is None and control == "speed" and (load := self._together(mix, flow_m3s, control, "throttle")):
                load = replace(load, note=f"{load.note}; throttled, as no common speed gives this flow")
            found += [load] if load else []
        if not (able := [load for load in found if load.running is not None]):
            note = "their published curves do not give that flow on this system"
            return Load(control, flow_m3s, None, None, None, None, None, None, None, None, None, False, note)
        return min(able, key=lambda load: (load.npsh_short, load.input_power_w is None, load.input_power_w))

    def _mixes(self) -> Iterator[list[tuple[str, Drives]]]:
        """Yield each set that holds more than one kind. In series all run."""
        most = [drives.system.parallel * drives.system.series for _, drives in self.kinds]
        if self.parallel and math.prod(count + 1 for count in most) > MOST_SETS:
            raise SelectorError(f"These pumps can run in more than {MOST_SETS} sets; for energy, name fewer kinds.")
        for counts in product(*(range(count + 1) if self.parallel else [count] for count in most)):
            if np.count_nonzero(counts) > 1:
                yield [kind for kind, count in zip(self.kinds, counts) for _ in range(count)]

    def _alike(self, model: str, drives: Drives, flow_m3s: float, control: str) -> Load:
        ((load,),) = drives.loads([flow_m3s], control)
        if not (count := load.running):
            return load
        shaft_w, input_w = (each and each / count for each in (load.shaft_power_w, load.input_power_w))
        share = Share(model, load.speed_rpm, load.pump_flow_m3s, load.pump_head_m, load.efficiency, shaft_w, input_w)
        note = "; ".join(filter(None, (f"{count} × " * (count > 1) + f"{model} alone", load.note)))
        return replace(load, pumps=[share] * count, note=note)

    def _together(self, mix: list[tuple[str, Drives]], flow_m3s: float, control: str, by: str = "") -> Load | None:
        request, show = self.request, self.request.display
        curves = [drives.curves for _, drives in mix]
        if not (held := hold_together(curves, request.system, flow_m3s, by or control, parallel=self.parallel)):
            return None
        shares, useful_w = [], 0.0
        for (model, drives), (speed_rpm, at) in zip(mix, held):
            flow, head, efficiency, shaft_w, published_w = (
                known(each[0]) for each in (at.flow_m3s, at.head_m, at.efficiency, at.shaft_power_w, at.input_power_w)
            )
            _, _, input_w = drives.at_the_wire(shaft_w, published_w, 1, drives.motors_w[0], control)
            shares.append(Share(model, speed_rpm, flow, head, efficiency, shaft_w, input_w))
            useful_w += hydraulic_power_w(flow or 0, head or 0, request.liquid.density_kgm3)
        drawing = [at for _, at in held[: None if self.parallel else 1]]  # in series the first feeds the others
        total_m3s = sum((at.flow_m3s for at in drawing), np.zeros(1))
        short = any(request.npsh_short(total_m3s, at)[0] for at in drawing)
        shaft_w, input_w = (
            _total([each.shaft_power_w for each in shares]),
            _total([each.input_power_w for each in shares]),
        )
        parts = [
            f"{each.model} gives {show.flow(each.flow_m3s)} at {show.head(each.head_m)}, {each.speed_rpm:.0f} rpm"
            for each in shares
        ]
        note = "; ".join(parts + ["too little NPSH"] * short + ["no power is published there"] * (input_w is None))
        figures = shaft_w and useful_w / shaft_w, shaft_w, None, None, input_w
        return Load(control, flow_m3s, len(mix), None, None, None, *figures, short, note, shares)


def _total(powers_w: Sequence[float | None]) -> float | None:
    return None if None in powers_w else sum(filter(None, powers_w))
