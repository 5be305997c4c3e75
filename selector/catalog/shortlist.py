"""The shortlist in SQL: ratings whose indexed envelopes could hold a duty."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache
from operator import itemgetter
from typing import Any

import sqlalchemy as sa
from sqlalchemy import Connection, CursorResult, and_, select, union_all

from selector.catalog.names import Condition, Scope, in_scope
from selector.catalog.tables import ratings
from selector.errors import CatalogError
from selector.hydraulics.pumps.bounds import INTERCEPT
from selector.hydraulics.pumps.ratings import Ratings

_R = ratings.c


@dataclass(frozen=True)
class Window:
    """A pump is wanted if it can reach both `least` figures and come down to both `most` figures, on water."""

    least_flow_m3s: float
    least_head_m: float
    most_flow_m3s: float
    most_head_m: float


@dataclass(frozen=True)
class Envelope:
    rotodynamic: Window
    displacement: Window
    slip_factor: float
    mode: str  # published, supply (published or fixed speeds), fixed (one speed), variable or drive (with overspeed)
    fixed_rpm: Sequence[float]
    slack: float  # by which a fixed speed may pass a pump's limits

    def parameters(self) -> dict[str, float]:
        values = {f"rpm{number}": float(rpm) for number, rpm in enumerate(self.fixed_rpm)}
        for kind, window in (("", self.rotodynamic), ("pd_", self.displacement)):
            values |= {f"{kind}least_flow": window.least_flow_m3s, f"{kind}least_root": window.least_head_m**0.5}
            values |= {f"{kind}most_flow": window.most_flow_m3s, f"{kind}most_root": window.most_head_m**0.5}
        return values | {"slack": self.slack, "slip_factor": self.slip_factor}


def _numbers(*names: str) -> list[Any]:
    return [sa.bindparam(name, type_=sa.Double) for name in names]


def _rotodynamic(mode: str, speeds: int) -> Condition:
    """Speed scales flow and the root of head alike, so one ratio carries a whole envelope."""
    least_flow, least_root, most_flow, most_root, slack = _numbers(
        "least_flow", "least_root", "most_flow", "most_root", "slack"
    )

    def within(slowest: Any, fastest: Any) -> Condition:
        return and_(
            _R.high_flow_m3s * fastest >= least_flow * _R.speed_rpm,
            _R.high_root_head * fastest >= least_root * _R.speed_rpm,
            _R.low_flow_m3s * slowest <= most_flow * _R.speed_rpm,
            _R.low_root_head * slowest <= most_root * _R.speed_rpm,
        )

    if mode in ("variable", "drive"):
        one_speed_does_both = and_(
            _R.low_root_head * least_flow <= _R.high_flow_m3s * most_root,
            _R.low_flow_m3s * least_root <= _R.high_root_head * most_flow,
        )
        return within(_R.lowest_rpm, _R.overspeed_rpm if mode == "drive" else _R.highest_rpm) & one_speed_does_both
    ways = []
    if mode != "fixed":
        reaches = (_R.high_root_head >= least_root) & (_R.high_flow_m3s >= least_flow)
        ways.append(and_(_R.low_root_head <= most_root, reaches, _R.low_flow_m3s <= most_flow))
    for rpm in _numbers(*(f"rpm{number}" for number in range(speeds))):
        nearest = (_R.nearest_from_rpm <= rpm) & (_R.nearest_to_rpm > rpm)
        ways.append(and_(within(rpm, rpm), nearest, _R.lowest_rpm <= rpm * slack, _R.overspeed_rpm * slack >= rpm))
    return sa.or_(*ways)


def _displacement(mode: str) -> Condition:
    """Speed scales the swept flow, which is `high_flow_m3s`, and leaves the pressure limits alone."""
    least_flow, least_root, most_flow, most_root = _numbers(
        "pd_least_flow", "pd_least_root", "pd_most_flow", "pd_most_root"
    )
    slip_factor, rpm = _numbers("slip_factor", "rpm0")
    slowest, fastest = (
        (rpm, rpm) if mode == "fixed" else (_R.lowest_rpm, _R.overspeed_rpm if mode == "drive" else _R.highest_rpm)
    )
    most_slip = (_R.high_flow_m3s - _R.low_flow_m3s) * slip_factor
    return and_(
        _R.high_flow_m3s * fastest >= least_flow * _R.speed_rpm,
        _R.high_flow_m3s * slowest <= (most_flow + most_slip) * _R.speed_rpm,
        _R.high_root_head >= least_root,
        _R.low_root_head <= most_root,
    )


def _ceiling_line(mode: str) -> sa.ColumnElement[float]:
    """Bound the efficiency by the highest flow that the operating point can be at the published speed."""
    flow, least_root, rpm = _numbers("most_flow", "least_root", "rpm0")
    if mode != "published":
        flow = flow * _R.speed_rpm / rpm if mode == "fixed" else flow * _R.high_root_head / least_root
    line: sa.ColumnElement[float] = INTERCEPT * _R.top_efficiency + _R.efficiency_slope * flow
    return line


@lru_cache
def _kinds(mode: str, speeds: int) -> tuple[Condition, Condition]:
    """Return a condition for each kind of pump, with which the index begins. Building them is slow."""
    return (_R.displacement == sa.false()) & _rotodynamic(mode, speeds), (_R.displacement == sa.true()) & _displacement(
        mode
    )


@lru_cache
def _ceilings_query(mode: str, speeds: int, scope: Scope) -> sa.CompoundSelect[Any]:
    line, top, (least,) = _ceiling_line(mode), _R.top_efficiency, _numbers("least")
    query = select(_R.pump_id, sa.case((line < top, line), else_=top))
    return union_all(
        *(query.where(line >= least, kind, top >= least, in_scope(scope)) for kind in _kinds(mode, speeds))
    )


def by_ceiling(connection: Connection, scope: Scope, envelope: Envelope, least: float) -> list[tuple[int, float]]:
    """Return the pump and efficiency ceiling of ratings in the envelope, from the highest ceiling down to `least`."""
    query = _ceilings_query(envelope.mode, len(envelope.fixed_rpm), scope)
    return sorted(
        _tuples(connection.execute(query, envelope.parameters() | {"least": least})), key=itemgetter(1), reverse=True
    )


def load_ratings(connection: Connection, scope: Scope, envelope: Envelope | None = None) -> Ratings:
    """Return the ratings in scope; with an envelope, those in it."""
    query = select(_R.pump_id, _R.impellers, _R.knots).where(in_scope(scope))
    if envelope is None:
        return _unpacked(connection.execute(query))
    kinds = _kinds(envelope.mode, len(envelope.fixed_rpm))
    return _unpacked(connection.execute(union_all(*map(query.where, kinds)), envelope.parameters()))


def ratings_of(connection: Connection, pump_ids: Collection[int]) -> Ratings:
    listed = ",".join(f"{pump_id:d}" for pump_id in pump_ids)  # there can be more than a query takes as parameters
    return _unpacked(
        connection.exec_driver_sql(f"SELECT pump_id, impellers, knots FROM ratings WHERE pump_id IN ({listed})")
    )


def _tuples(result: CursorResult[Any]) -> list[Any]:
    """Take the driver's own rows, as wrapping a thousand of them costs as much as fetching them."""
    with result:
        return list(result.cursor.fetchall())


def _unpacked(result: CursorResult[Any]) -> Ratings:
    rows = _tuples(result)
    ids, impellers, knots = zip(*rows) if rows else ((), (), ())
    try:
        return Ratings.unpack(ids, impellers, knots)
    except (ValueError, TypeError):
        raise CatalogError(
            "The catalog's derived data is damaged; 'selector catalog check --rebuild' mends it."
        ) from None
