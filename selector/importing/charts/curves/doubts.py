"""What is left out of a chart, and why. A missing curve is a nuisance, but a wrong one buys the wrong pump."""

from collections.abc import Sequence

import numpy as np

from selector.errors import quote
from selector.hydraulics.arrays import Floats
from selector.hydraulics.constants import WATER_DENSITY_KGM3
from selector.importing.charts import tolerances as tol
from selector.importing.charts.axes.frames import Frame
from selector.importing.charts.curves.balance import DISAGREE, implied_efficiency
from selector.importing.charts.curves.heads import Plot
from selector.importing.charts.curves.lines import crosses
from selector.importing.charts.curves.marks import Marks
from selector.importing.charts.text.labels import DIAMETER, NAME, SETTING, SPEED, STAGES, Label
from selector.importing.charts.text.models import as_model
from selector.importing.charts.tracings import PICTURE, Question, Tracing
from selector.importing.formats.drawings import Stroke
from selector.text.numbers import figure, plural

NO_LABEL = "no label tells its impeller, speed or model"


def leave_out_unnamed(
    heads: list[Plot], lines: list[Stroke], frame: Frame, labels: Sequence[Label], tracing: Tracing
) -> None:
    """A head curve needs a label, unless it is the only one; or the top one, on a chart that has no labels at all."""
    unnamed = [head for head in heads if not head.label]
    loose = _loose_labels(labels, frame, tracing.details)
    if len(heads) == 1:
        kinds = [label.kind for label in loose]
        if len(set(kinds)) < len(kinds):
            heads[0].left_out = "the chart has labels for more curves than were found"
        elif unnamed and DIAMETER in kinds and "diameter" not in tracing.details:
            heads[0].label = loose[kinds.index(DIAMETER)]
    else:
        is_one_pump = not (loose or {"diameter", "stages"} & tracing.details.keys())
        is_surely_unlabelled = unnamed == heads and tracing.method != PICTURE and not _have_text(heads, labels)
        if is_one_pump and is_surely_unlabelled and _is_highest(heads, lines):
            unnamed = unnamed[1:]  # the top curve is the pump at full speed
        for head in unnamed:
            head.left_out = NO_LABEL
    if left_out := sum(bool(head.left_out) for head in heads):
        tracing.questions.append(label_question(f"no label was found for {left_out}", heads))


def label_question(problem: str, heads: list[Plot]) -> Question:
    """Ask for the labels, and tell the curves by the heads at which they start."""
    unit = heads[0].scale.unit
    assert unit
    starts = ", ".join(figure(float(head.scale.values(head.line.points[:1, 1])[0])) for head in heads)
    found = f"{plural(len(heads), 'head curve')}, from {starts} {unit.symbol} at low flow"
    known = (str(head.label.naming) if head.label and not head.left_out else "?" for head in heads)
    return Question(f"it has {found}; {problem}", "labels", ", ".join(known))


def unused_lines(curves: Sequence[Stroke], used: Sequence[Stroke]) -> list[str]:
    """Return a remark on the long lines that became no curve or contour. Those that did may have been lengthened."""

    def is_used(line: Stroke) -> bool:
        return any(line.box.gap(each.box) == 0 and abs(each.length - line.length) < 0.2 * line.length for each in used)

    count = sum(line.box.width > tol.LONG_LINE and not is_used(line) for line in curves)
    return [f"{plural(count, 'long line')} on it could not be placed"] if count else []


def unused_labels(heads: list[Plot], labels: Sequence[Label], frame: Frame, details: dict[str, str]) -> list[str]:
    """Return a remark on the labels that are like those of the head curves, and have none."""
    own = [head.label for head in heads if head.label]
    kinds, namings = {label.kind for label in own}, {label.naming for label in own}
    alike = [label for label in labels if label.kind in kinds and frame.panels[0].box.holds(label.word.box)]
    texts = [label.word.text for label in alike if label.naming not in namings and not label.quantity]
    texts = [quote(text) for text in texts if text not in details.get("model", "")]
    return [f"no curve was found for the label {', '.join(texts[:6])}"] if texts else []


def _loose_labels(labels: Sequence[Label], frame: Frame, details: dict[str, str]) -> list[Label]:
    """Return the different labels in the head's panel that could tell curves apart."""
    model = details.get("model", "\n")
    found = {}
    for label in (each for each in labels if each.kind in (DIAMETER, SPEED, STAGES, SETTING, NAME)):
        text = str(label.naming)
        is_a_detail = (
            as_model(text) == model
            or text in model
            or text.split()[0] in details.values()
            or text.casefold().endswith("hz")
        )
        if frame.panels[0].box.gap(label.word.box) < 3 * label.word.size and not is_a_detail:
            found[text] = label
    return list(found.values())


def _have_text(heads: list[Plot], labels: Sequence[Label]) -> bool:
    """Some text stands at two or more of the curves, though it was not understood."""
    boxes = [label.word.box.grown(1.5 * label.word.size) for label in labels if not label.quantity]
    inside = [box for box in boxes if box.left > heads[0].flow.start - box.width / 2]
    return sum(any(box.distances(head.line.points).min() == 0 for head in heads) for box in inside) > 1


def _is_highest(heads: list[Plot], lines: list[Stroke]) -> bool:
    """No curve crosses the first, and no line that was not understood starts above it."""
    top = heads[0].line
    x, y = top.points[0]
    starts = [line.points[0] for line in lines if line.length > top.length / 2]
    has_higher = any(abs(start_x - x) < tol.SAME_START and start_y < y - 2 * tol.ON_LINE for start_x, start_y in starts)
    in_parallel = heads[1].values.max() > 0.98 * heads[0].values.max()  # two pumps have the shut-off head of one
    return not has_higher and not in_parallel and not any(crosses(top, head.line) for head in heads[1:])


def _shaft_power(plots: list[Plot]) -> Plot | None:
    return next(
        (each for each in plots if each.scale.quantity == "power" and not (each.left_out or each.electrical)), None
    )


def leave_out_others(beside: dict[Plot, list[Plot]], plots: list[Plot], density: str | None, *, traced: bool) -> None:
    """`beside` has the companions of each head curve, and `plots` all readings of the other lines."""
    other_liquid = density is not None and abs(float(density.replace(",", ".")) / WATER_DENSITY_KGM3 - 1) > 0.02
    for head, own in beside.items():
        has_power = _shaft_power(own) is not None
        for plot in (each for each in own if not each.left_out):
            is_power = plot.scale.quantity == "power" or plot.electrical
            is_borne_out = is_power or (plot.scale.quantity == "efficiency" and has_power)
            if head.left_out:
                plot.left_out = head.left_out
            elif is_power and other_liquid:
                plot.left_out = f"it is for a liquid of {density} kg/m³"
            elif traced and not is_borne_out and any(_touch(plot, each) for each in plots):
                plot.left_out = "it runs into another of its kind, and a picture does not show which is which"
    owned = {plot.line for own in beside.values() for plot in own}
    for plot in (each for each in plots if each.line not in owned):
        plot.left_out = plot.left_out or "nothing tells which head curve it goes with"


def _touch(this: Plot, that: Plot) -> bool:
    x, y = this.line.points[len(this.line.points) // 5 :].T  # efficiencies all meet at the origin
    near = np.abs(that.line.y_at(x) - y) < tol.ON_LINE + this.line.width
    return this.scale is that.scale and this.line is not that.line and bool(near.any())


def needed_marks(
    marks: list[Marks], beside: dict[Plot, list[Plot]], remarks: list[str], *, traced: bool
) -> list[Marks]:
    """Return the marks that add something to the lines. Those of efficiency must agree with the power."""
    needed, spare = [], []
    has_efficiency = any(each.quantity == "efficiency" and not each.left_out for each in marks)
    if any(each.head.left_out == NO_LABEL for each in marks):
        spare.append("the marks on curves with no label are read only once their labels are given as an option")
    for each in (each for each in marks if not each.head.left_out):
        drawn = {plot.scale.quantity for plot in beside[each.head] if not plot.left_out}
        power = _shaft_power(beside[each.head])
        if each.quantity in drawn:
            continue
        if each.quantity == "power" and (has_efficiency or "efficiency" in drawn):
            spare.append("its lines of constant power are less exact than its efficiency, and are not used")
        elif each.quantity == "efficiency" and power and each.left_out:
            spare.append("where too few contours cross a curve, its efficiency follows from its power")
        else:
            needed.append(each)
        if each.quantity == "efficiency" and power and not each.left_out and not _agrees_with(each, power):
            each.left_out = DISAGREE
        elif each.quantity == "efficiency" and power and traced and _peak_is_misread(each, power):
            each.left_out = "its highest mark does not fit its power, and may be misread"
    remarks += dict.fromkeys(spare)
    return needed


def _over_implied(marks: Marks, power: Plot) -> Floats:
    """Return each mark over ρgQH/P; NaN where there is no power."""
    return np.asarray(
        marks.rows[:, 1] / 100 / implied_efficiency(marks.head, power, marks.head.flow.si(marks.rows[:, 0]))
    )


def _agrees_with(marks: Marks, power: Plot) -> bool:
    ratios = _over_implied(marks, power)
    return bool(np.isnan(ratios).all() or np.nanmedian(np.abs(ratios - 1)) < tol.POWER_AGREES)


def _peak_is_misread(marks: Marks, power: Plot) -> bool:
    """The best efficiency has no contour to bear it out, and OCR takes a 6 for an 8."""
    ratios, peak = _over_implied(marks, power), marks.rows[:, 1].argmax()
    beside = ratios[max(peak - 1, 0) : peak + 2]
    return bool(np.isfinite(beside).all() and (ratios[peak] - np.sort(beside)[-2]) > tol.POWER_MATCHES / 2)
