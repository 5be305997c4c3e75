"""The rules of `select`, `why`, `operate` and the sheet. An answer gives its checks in this order."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from selector.errors import quote
from selector.hydraulics.arrays import nan_is_unknown
from selector.hydraulics.constants import ROUNDING
from selector.selection.fitted import FittedPumps
from selector.selection.request import Request
from selector.selection.result import FAILED, NOT_CHECKED, PASSED, WARNING, Check, Remark, RunningPump
from selector.selection.rules.rule import Case, Rule

from . import (
    api610,
    curve_shape,
    data,
    duty,
    error_band,
    flow_range,
    group,
    liquid,
    motor,
    nfpa20,
    oblique_cut,
    pump_type,
    speed,
    suction,
)

RULES: tuple[Rule, ...] = (
    *(pump_type.PumpType(), pump_type.Stages()),
    *(duty.TooSmall(), duty.TooLarge(), duty.PressureLimit(), duty.BeyondCurve(), duty.OtherCrossing(), duty.Flow()),
    *(duty.ConditionServed(), group.DeadHeaded()),
    speed.SpeedLimit(),
    *(flow_range.MinimumFlow(), flow_range.PreferredRegion()),
    *(curve_shape.ReliefValve(), curve_shape.Droop(), curve_shape.Starting()),
    *(suction.NpshMargin(), suction.SuctionSpecificSpeed()),
    *(liquid.Shear(), liquid.ViscosityLimit(), liquid.ViscousHead(), liquid.Slurry()),
    *(motor.PowerData(), motor.MotorOverload(), motor.MotorRating(), motor.MotorOverspeed(), motor.MotorAltitude()),
    *(api610.Centrifugal(), api610.Region(), api610.HeadReserve(), api610.HeadRise(), api610.MotorMargin()),
    *(nfpa20.Centrifugal(), nfpa20.ShutOff(), nfpa20.Overload(), nfpa20.OverloadNpsh(), nfpa20.Pressure()),
    oblique_cut.ObliqueCut(),
    *(data.DoubtfulData(), data.WireToWater(), data.CheckOverlay(), error_band.ErrorBand()),
    *(group.OnePumpAlone(), suction.NpshAtPartLoad(), data.EnergyUnknown()),
)


@nan_is_unknown
def judged(pumps: FittedPumps) -> FittedPumps:
    """Test all the pumps against every hard limit."""
    sizes = {rule.code: size for rule in _rules_for(pumps.request) if (size := rule.miss(pumps)) is not None}
    misses = np.array(list(sizes.values())).T
    return replace(pumps, limits=tuple(sizes), misses=np.where(misses > ROUNDING, misses, 0))


def _rules_for(condition: Request) -> list[Rule]:
    further, standards = condition.further, (None, condition.rules)
    return [rule for rule in RULES if not (further and rule.once) and rule.rules in standards]


def check(rated: Case, *others: Case, failures_only: bool = False) -> None:
    """Fill in one pump's checks and warnings. A check that was asked for and cannot be made is a warning too.

    Of the further conditions only the troubles are listed, each with its condition's name.
    """
    pump, unchecked, said = rated.pump, set(), set()
    for case in (rated, *others):
        for rule, each in _checks(case, failures_only):
            warns = each.status in (WARNING, FAILED) or (each.status == NOT_CHECKED and rule.asked_for(case))
            if others:
                nothing_new = each.code in unchecked if each.status == NOT_CHECKED else each.code != "condition"
                if case is not rated and (each in said and each.status == WARNING if warns else nothing_new):
                    continue
                said.add(each)
                if each.status == NOT_CHECKED:
                    unchecked.add(each.code)
                if not rule.once and (case is not rated or warns):
                    each = replace(each, message=f"for {quote(case.request.name)}, {each.message}")
            pump.checks.append(each)
            if warns:
                pump.warnings.append(Remark(each.code + "_not_checked" * (each.status == NOT_CHECKED), each.message))
        assert not case.failed or pump.failures or case.pump.flow_m3s is None, f"{case.failed} gave no words"


def _checks(case: Case, failures_only: bool) -> Iterator[tuple[Rule, Check]]:
    failed: set[str] = set()
    rules = _rules_for(case.request)
    for rule in [rule for rule in rules if rule.code in case.failed] if failures_only else rules:
        for each in rule.words(case):
            assert each.status != FAILED or rule.code in case.failed, f"{rule.code} fails a pump that it does not miss"
            if each.status == FAILED:
                failed.add(each.code)
            if each.status != PASSED or each.code not in failed:  # held at a speed limit, it has failed on that
                yield rule, each


def broken_by(pump: RunningPump) -> list[Rule]:
    failed = {each.code for each in pump.failures}
    return [rule for rule in RULES if rule.code in failed]
