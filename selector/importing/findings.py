"""What an import has to say: errors, warnings, and notes on how it read each file."""

from collections import Counter
from dataclasses import dataclass, field

from selector.hydraulics.arrays import Floats
from selector.text.numbers import plural

Key = tuple[str, str]
_MOST_OF_A_KIND = 100


@dataclass(frozen=True)
class Finding:
    level: str  # error or warning
    code: str
    message: str


@dataclass
class Log:
    notes: list[str] = field(default_factory=list)
    invalid: set[Key] = field(default_factory=set)  # pumps with an error
    doubts: dict[tuple[Key, float], set[str]] = field(default_factory=dict)  # warnings by pump and speed
    bad_points: dict[Key, list[Floats]] = field(default_factory=dict)  # that drew an error, as rows of a curve
    _listed: dict[Finding, None] = field(default_factory=dict)
    _counts: Counter[tuple[str, str]] = field(default_factory=Counter)

    def error(self, code: str, message: str, pump: Key | None = None) -> None:
        self._add(Finding("error", code, message))
        if pump:
            self.invalid.add(pump)

    def warn(self, code: str, message: str) -> None:
        self._add(Finding("warning", code, message))

    def note(self, message: str) -> None:
        if message not in self.notes[-_MOST_OF_A_KIND:]:
            self.notes.append(message)

    def _add(self, finding: Finding) -> None:
        if finding not in self._listed:
            self._counts[finding.level, finding.code] += 1
            if self._counts[finding.level, finding.code] <= _MOST_OF_A_KIND:
                self._listed[finding] = None

    def count(self, level: str) -> int:
        return sum(count for kind, count in self._counts.items() if kind[0] == level)

    @property
    def tally(self) -> str:
        return f"{plural(self.count('error'), 'error')} and {plural(self.count('warning'), 'warning')}"

    @property
    def findings(self) -> list[Finding]:
        """Errors first. Of any one kind, the first hundred are listed and the rest counted."""
        rest = [
            Finding(level, code, f"... and {count - _MOST_OF_A_KIND} more of the kind '{code}'")
            for (level, code), count in self._counts.items()
            if count > _MOST_OF_A_KIND
        ]
        return sorted([*self._listed, *rest], key=lambda finding: finding.level)
