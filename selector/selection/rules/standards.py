"""What the rules after a standard share: --rules asks for them, and they judge centrifugal pumps at the rated point."""

from abc import abstractmethod
from typing import ClassVar

from selector.hydraulics.arrays import Floats
from selector.hydraulics.pumps.rotodynamic import Rotodynamic
from selector.selection.fitted import FittedPumps
from selector.selection.request import Request
from selector.selection.result import NOT_CHECKED, Candidate, Changes
from selector.selection.rules.rule import Case, Checks, Rule


class AfterStandard(Rule):
    once = True

    def miss(self, pumps: FittedPumps) -> Floats | None:
        return self.size(pumps) if isinstance(pumps.curves, Rotodynamic) else None

    def size(self, pumps: FittedPumps) -> Floats | None:
        return None

    def words(self, case: Case) -> Checks:
        if case.pump.head_m and case.centrifugal:
            yield from self.standing(case)

    @abstractmethod
    def standing(self, case: Case) -> Checks: ...

    def waiver(self, pump: Candidate, request: Request) -> Changes:
        return {"rules": None}

    def asked_for(self, case: Case) -> bool:
        return True


class ForCentrifugals(Rule):
    title: ClassVar[str]
    once = True

    def words(self, case: Case) -> Checks:
        if case.pump.head_m and not case.centrifugal:
            yield self.say(NOT_CHECKED, f"{self.title} is for centrifugal pumps, so its rules are not checked")

    def asked_for(self, case: Case) -> bool:
        return True
