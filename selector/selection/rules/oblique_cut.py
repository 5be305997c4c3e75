"""A trim beside an obliquely cut impeller cannot be ordered by its diameter alone."""

from selector.errors import quote
from selector.hydraulics.pumps.impeller_labels import PublishedImpeller
from selector.selection.result import WARNING
from selector.selection.rules.rule import Case, Checks, Rule
from selector.text.display import Display


class ObliqueCut(Rule):
    code = "oblique_cut"
    once = True

    def words(self, case: Case) -> Checks:
        pump = case.pump
        if not pump.trimmed_obliquely:
            return
        names = [_name(impeller, case.show) for impeller in pump.trimmed_beside]
        if len(names) == 2:
            place = f"between the impellers {names[0]} and {names[1]}"
        else:
            place = f"below the impeller {names[0]}"
        mean = f"its {case.show.diameter(pump.diameter_m)} is the mean diameter of an oblique cut"
        yield self.say(WARNING, f"{mean}, {place}; confirm the cut with the maker")


def _name(impeller: PublishedImpeller, show: Display) -> str:
    diameter = show.diameter(impeller.diameter_m)
    if impeller.label:
        return f"{quote(impeller.label)} ({diameter})"
    return diameter
