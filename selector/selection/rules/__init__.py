"""The rules of `select`, `why`, `operate` and the sheet. An answer gives its checks in this order."""

from dataclasses import replace

import numpy as np

from selector.hydraulics.arrays import nan_is_unknown
from selector.hydraulics.constants import ROUNDING
from selector.selection.fitted import FittedPumps
from selector.selection.result import FAILED, NOT_CHECKED, WARNING, Remark, RunningPump
from selector.selection.rules.rule import Case, Rule

from . import api610, curve_shape, data, duty, flow_range, group, liquid, motor, pump_type, speed, suction

RULES: tuple[Rule, ...] = (
    pump_type.PumpType(),
    *(duty.TooSmall(), duty.TooLarge(), duty.PressureLimit(), duty.BeyondCurve(), duty.OtherCrossing(), duty.Flow()),
    group.DeadHeaded(),
    speed.SpeedLimit(),
    *(flow_range.MinimumFlow(), flow_range.PreferredRegion()),
    *(curve_shape.ReliefValve(), curve_shape.Droop(), curve_shape.Starting()),
    *(suction.NpshMargin(), suction.SuctionSpecificSpeed()),
    *(liquid.Shear(), liquid.ViscosityLimit()),
    *(motor.PowerData(), motor.MotorRating(), motor.MotorOverspeed()),
    *(api610.Centrifugal(), api610.Region(), api610.HeadReserve(), api610.HeadRise(), api610.MotorMargin()),
    *(data.DoubtfulData(), data.WireToWater(), data.CheckOverlay()),
    *(group.OnePumpAlone(), suction.NpshAtPartLoad(), data.EnergyUnknown()),
)


@nan_is_unknown
def judged(pumps: FittedPumps) -> FittedPumps:
    """Test all the pumps against every hard limit."""
    sizes = {rule.code: size for rule in RULES if (size := rule.miss(pumps)) is not None}
    misses = np.array(list(sizes.values())).T
    return replace(pumps, limits=tuple(sizes), misses=np.where(misses > ROUNDING, misses, 0))


def check(case: Case) -> None:
    """Fill in one pump's checks and warnings. A check that was asked for and cannot be made is a warning too."""
    for rule in RULES:
        for each in rule.words(case):
            assert each.status != FAILED or rule.code in case.failed, f"{rule.code} fails a pump that it does not miss"
            case.pump.checks.append(each)
            if each.status in (WARNING, FAILED):
                case.pump.warnings.append(Remark(each.code, each.message))
            elif each.status == NOT_CHECKED and rule.asked_for(case):
                case.pump.warnings.append(Remark(f"{each.code}_not_checked", each.message))
    assert case.pump.failures or not case.failed or case.pump.flow_m3s is None, f"{case.failed} gave no words"


def broken_by(pump: RunningPump) -> list[Rule]:
    failed = {each.code for each in pump.failures}
    return [rule for rule in RULES if rule.code in failed]
