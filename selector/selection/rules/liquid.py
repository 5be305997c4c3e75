"""The pump suits the liquid, and its curves can be carried over to it."""

import numpy as np

from selector.hydraulics.arrays import Floats
from selector.hydraulics.laws.viscosity import HIGHEST_B, HIGHEST_NS, HIGHEST_VISCOSITY_M2S, SMALL_B
from selector.hydraulics.pumps.bounds import outside_viscosity_types
from selector.hydraulics.pumps.rotodynamic import Rotodynamic
from selector.selection.fitted import FittedPumps
from selector.selection.result import FAILED, PASSED, WARNING, Check
from selector.selection.rules.rule import Case, Checks, Rule
from selector.text.numbers import percent

MEASURED_EXCESS = ((100e-6, 0.06), (400e-6, 0.2))  # above this viscosity, of head along H = cQ²; on submersible pumps


class Shear(Rule):
    code = "shear_sensitive"
    once = True

    def words(self, case: Case) -> Checks:
        if case.centrifugal and case.request.shear_sensitive:
            yield self.say(
                WARNING, "an impeller shears the liquid; a displacement pump is gentler (--type displacement)"
            )


class ViscosityLimit(Rule):
    code = "viscosity_limit"

    def miss(self, pumps: FittedPumps) -> Floats | None:
        curves, liquid = pumps.curves, pumps.request.liquid
        if not isinstance(curves, Rotodynamic) or not liquid.viscous:
            return None
        too_thick = np.maximum(curves.b / HIGHEST_B, liquid.viscosity_m2s / HIGHEST_VISCOSITY_M2S)
        other_type = np.where(outside_viscosity_types(curves.ratings) & (curves.b > SMALL_B), 0.01 * curves.b, 0)
        return np.where(curves.b > 1, np.maximum(1 - 1 / too_thick, other_type), 0)

    def words(self, case: Case) -> Checks:
        curves, liquid = case.fitted.curves, case.request.liquid
        if not liquid.viscous:
            return
        if not isinstance(curves, Rotodynamic):
            message = "power and NPSHr are those on water; viscous drag adds to both, so ask the maker"
            yield Check("viscous_drag", WARNING, message)
            return
        b = curves.b[case.index]
        outside = (
            f"outside the viscosity method, which holds for B below {HIGHEST_B}, radial pumps to Ns {HIGHEST_NS} and "
            f"{1e6 * HIGHEST_VISCOSITY_M2S:.0f} cSt: here B is {b:.1f}, Ns {case.pump.pump_ns_us or 0:.0f} "
            f"and the viscosity {case.show.show('viscosity', liquid.viscosity_m2s)}"
        )
        if self.code in case.failed:
            yield self.say(FAILED, f"{outside}; a displacement pump suits this liquid (--type displacement)")
        elif b <= 1:
            yield self.say(PASSED, f"B is {b:.2f}: no correction is needed")
        elif outside_viscosity_types(curves.ratings)[case.index]:
            yield self.say(WARNING, f"{outside}; the small correction is applied all the same")
        elif case.pump.bep_flow_m3s is None:
            yield self.say(WARNING, "the viscosity correction rests on a guessed best-efficiency flow")
        else:
            yield self.say(PASSED, f"B is {b:.2f}: corrected after HI 9.6.7; NPSHr is that on water")


class ViscousHead(Rule):
    """The customary correction is kept, as engineers expect it; but measured pumps fall short of it."""

    code = "viscous_head"

    def words(self, case: Case) -> Checks:
        viscosity_m2s = case.request.liquid.viscosity_m2s
        found = [(least, high) for least, high in MEASURED_EXCESS if viscosity_m2s > least]
        if case.pump.viscosity_correction and found and "viscosity_limit" not in case.failed:
            least_m2s, high = found[-1]
            above = f"above {1e6 * least_m2s:.0f} cSt its head was about {percent(high)} too high"
            above += " on the submersible pumps measured"
            yield self.say(
                WARNING, f"the customary correction is optimistic: {above}; allow for that, or ask the maker"
            )


class Slurry(Rule):
    code = "slurry"
    once = True

    def words(self, case: Case) -> Checks:
        scaling = case.request.scaling
        if scaling.head_ratio * scaling.efficiency_ratio < 1 and not case.centrifugal:
            yield self.say(WARNING, "a slurry's ratios are for impellers, and are not applied; solids wear such a pump")
