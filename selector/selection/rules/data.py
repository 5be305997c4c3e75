"""The published data bears the answer."""

from selector.hydraulics.pumps.published import UNCHECKED
from selector.selection.result import WARNING
from selector.selection.rules.rule import Case, Checks, Rule


class DoubtfulData(Rule):
    code = "doubtful_data"
    once = True

    def words(self, case: Case) -> Checks:
        if doubts := ", ".join(case.pump.doubts).replace("_", " "):
            yield self.say(WARNING, f"its data was questioned on import ({doubts}); see 'selector catalog check'")


class WireToWater(Rule):
    code = "wire_to_water"
    once = True

    def words(self, case: Case) -> Checks:
        if case.pump.wire_to_water:
            more = "the pump's own is higher, and the power shown is what its motor draws"
            yield self.say(WARNING, f"its efficiency is wire to water: {more}")


class CheckOverlay(Rule):
    code = "check_overlay"
    once = True

    def words(self, case: Case) -> Checks:
        if UNCHECKED in case.pump.source:
            yield self.say(
                WARNING,
                "it was read from a chart, and nobody has confirmed its overlay; see 'selector catalog confirm'",
            )


class EnergyUnknown(Rule):
    code = "energy_unknown"

    def words(self, case: Case) -> Checks:
        if case.energy and (load := next((load for load in case.energy.loads if load.input_power_w is None), None)):
            at = case.show.flow(load.flow_m3s)
            yield self.say(WARNING, f"its energy is unknown: at {at} by {load.control}, {load.note}")
