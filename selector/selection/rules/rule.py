"""What a rule is, and what it is shown."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import ClassVar

from selector.hydraulics.arrays import Floats
from selector.hydraulics.constants import ROUNDING
from selector.selection.fitted import FittedPumps
from selector.selection.request import Request
from selector.selection.result import FAILED, PASSED, Candidate, Changes, Check, Energy, Point, RunningPump

Checks = Iterator[Check]
SLIGHT = 2 * ROUNDING  # the size of a miss that has none


@dataclass
class Case:
    """One of the few pumps that an answer shows: row `index` of `fitted`. Its figures are one pump's."""

    pump: RunningPump
    fitted: FittedPumps
    index: int
    alone: Point | None = None  # where one pump of its group would run
    energy: Energy | None = None
    shut_by_m: float | None = None  # the head of other pumps, if that keeps its check valve shut

    def __post_init__(self) -> None:
        self.failed = self.fitted.failed(self.index)
        self.request, self.show = self.fitted.request, self.fitted.request.display
        self.centrifugal = self.pump.type != "displacement"


class Rule(ABC):
    """A rule with a `miss` is a hard limit; the others only warn. Missing data is "not checked", never a pass."""

    code: ClassVar[str]
    rules: ClassVar[str | None] = None  # the standard that it is after, if it holds only when --rules asks for that
    once: ClassVar[bool] = False  # it is about the pump itself or its rated point, and not about each condition

    def miss(self, pumps: FittedPumps) -> Floats | None:
        """Return the fraction by which each pump misses. It fails above zero, and never for NaN."""
        return None

    @abstractmethod
    def words(self, case: Case) -> Checks:
        """Say how one pump stands."""

    def remedies(self, pump: Candidate, request: Request) -> Iterable[Changes]:
        """Suggest other ways to run a pump that fails. `why` tries each, and offers those that pass."""
        return ()

    def waiver(self, pump: Candidate, request: Request) -> Changes:
        """Return the change that lifts this limit alone, which `why` may add to another rule's remedy."""
        return {}

    def asked_for(self, case: Case) -> bool:
        """Say whether the user counts on this check, so that being unable to make it is a warning."""
        return False

    def say(self, status: str, message: str) -> Check:
        return Check(self.code, status, message)

    def verdict(self, case: Case, message: str, if_failed: str = "") -> Check:
        return self.say(FAILED, message + if_failed) if self.code in case.failed else self.say(PASSED, message)
