"""Points that claim to be one curve, and are two. Stored as one they would be a saw-tooth, or a mean of two pumps."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from selector.errors import quote
from selector.hydraulics.arrays import Flags, Floats, Ints, extreme
from selector.hydraulics.pumps.published import EFFICIENCY, FLOW, HEAD
from selector.importing.blocks import CellBlock
from selector.importing.formats.tables import Cell, is_number, letter, text_of
from selector.importing.headers import MEASURED

_APART = 0.005  # the scatter about one curve, as a fraction of the highest value, above which two are tried
_MOST_TRIED = 20


class Origin(NamedTuple):
    file: str
    sheet: str | None
    column: str


def split_by_unread(block: CellBlock, curve: Ints, points: Floats) -> Iterator[tuple[int, str]]:
    """A column that is not read must not be all that tells two curves apart. Yield a row of each, and the problem."""
    named: set[int] = set()  # one column is enough for each curve
    for column in block.unread:
        assert isinstance(column.at, int)
        codes: dict[Cell, int] = {}
        cells = list(accumulate(column.cells, _or_above))
        group = np.array([codes.setdefault(cell, len(codes)) for cell in cells])
        values = points[:, HEAD + np.isfinite(points[:, HEAD:]).any(axis=0).argmax()]
        # Words that come twice are a label; a number may come twice by chance.
        for this, that in _split(curve, group, points[:, FLOW], values, 3 if all(map(is_number, codes)) else 2):
            if curve[this] in named:
                continue
            named.add(int(curve[this]))
            name = f"column {letter(column.at)}" + f" ({quote(column.label)})" * bool(column.label)
            both = " and ".join(quote(text_of(cells[index])) for index in (this, that))
            advice = f'say whether it is the model, diameter or speed, as in --column "model={letter(column.at)}"'
            block.table.splitting.add(column.at)
            yield this, f"{block.table.place}: {name} tells two curves apart, {both}; {advice}"


def clashes(curve: Ints, part: Ints, origins: Sequence[Origin], points: Floats) -> Iterator[tuple[int, str]]:
    """Two files, sheets or columns must not give one curve differently. Yield each such curve, and the problem."""
    if not len(curve):
        return
    mixed = np.flatnonzero(_varies(curve, part.astype(float)))
    curve, part, points = curve[mixed], part[mixed], points[mixed]
    if len(mixed):  # contours of equal efficiency do share a curve
        points[np.isfinite(points[:, HEAD] + points[:, EFFICIENCY]) & ~_varies(part, points[:, EFFICIENCY])] = np.nan
    reported: set[int] = set()
    for name, values in zip(MEASURED[1:], points[:, HEAD:].T):
        for this, that in _split(curve, part, points[:, FLOW], values, 2):
            if curve[this] not in reported:
                reported.add(int(curve[this]))
                yield int(curve[this]), _clash(origins[part[this]], origins[part[that]], name)


def _varies(owner: Ints, values: Floats) -> Flags:
    highest, lowest = (extreme(each, owner, values, owner.max() + 1) for each in (np.fmax, np.fmin))
    return np.asarray((highest > lowest)[owner])


def _clash(this: Origin, that: Origin, quantity: str) -> str:
    differs = next((name for name in Origin._fields if getattr(this, name) != getattr(that, name)), None)
    if differs is None:
        advice = "give each its diameter, speed or model"
        return f"{this.file}: two of its tables or rows give the {quantity} of one curve differently; {advice}"
    both = " and ".join(quote(getattr(each, differs)) for each in (this, that))
    advice = f'say what tells them apart, as with --model "{{{differs}}}" or --diameter "{{{differs}}}"'
    return f"{this.file}: the {differs}s {both} give the {quantity} of one curve differently; {advice}"


def _lie_apart(flow: Floats, values: Floats, second: Flags) -> bool:
    """Say whether two overlapping sets of points fit two curves at least twice as well as one."""
    start, end = max(flow[second].min(), flow[~second].min()), min(flow[second].max(), flow[~second].max())
    if not start < end or not values.any():
        return False
    x, y = (flow - flow.min()) / np.ptp(flow), values / np.abs(values).max()
    one = np.vander(x, min(max(len(x) - 3, 2), 4))
    two = np.column_stack([one, second, *([second * x] if len(x) > 5 else [])])
    together, apart = (np.std(y - terms @ np.linalg.lstsq(terms, y)[0]) for terms in (one, two))
    return bool(together > _APART and apart < together / 2)


def _split(curve: Ints, group: Ints, flow: Floats, values: Floats, least: int) -> Iterator[tuple[int, int]]:
    """For each curve that `group` splits, yield a point of each of two groups that have `least` points or more."""
    points = np.flatnonzero(np.isfinite(flow + values) & (curve >= 0))
    points = points[np.lexsort((group[points], curve[points]))]
    starts = np.flatnonzero(np.diff(curve[points], prepend=-1) | np.diff(group[points], prepend=-1))
    ends = np.append(starts[1:], len(points))[: len(starts)]
    starts, ends = starts[ends - starts >= least], ends[ends - starts >= least]
    owner = curve[points[starts]]
    for number in np.unique(owner[1:][owner[1:] == owner[:-1]]).tolist():
        first, last = owner.searchsorted([number, number + 1])
        groups = [points[start:end] for start, end in zip(starts[first:last], ends[first:last])]
        for this, that in pairwise(groups[:_MOST_TRIED]):
            both = np.concatenate([this, that])
            if _lie_apart(flow[both], values[both], np.arange(len(both)) >= len(this)):
                yield int(this[0]), int(that[0])
                break


def _or_above(above: Cell, cell: Cell) -> Cell:
    return above if cell == "" else cell
