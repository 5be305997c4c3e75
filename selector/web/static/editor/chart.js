// One chart: its tracing, as the server's `Tracing` has it, and the changes that can be made to it.

export const PAGE = 1000; // units along the longer side of a page
export const NAMES = { flow: "Flow", head: "Head", efficiency: "Efficiency", power: "Shaft power", npshr: "NPSHr", input_power: "Input power" };
const USUAL_UNITS = { flow: "m3/h", head: "m", efficiency: "%", power: "kW", npshr: "m", input_power: "kW" };
const MARKS = -1; // the axis of a row of marks
const BY_CHOICE = "you chose so";

export const isMarks = (curve) => curve.axis === MARKS;
export const isFilledIn = (mark) => mark[3] === 1;

// Return the point of a curve that is nearest to a place, and how far away it is.
export function nearestOn(curve, [x, y]) {
  const points = curve.points.toSorted((a, b) => a[0] - b[0]);
  let nearest = { distance: Infinity };
  for (const [number, [x0, y0]] of points.entries()) {
    const [x1, y1] = points[number + 1] ?? [x0, y0];
    const along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2 || 1);
    const share = Math.min(Math.max(along, 0), 1);
    const point = [x0 + share * (x1 - x0), y0 + share * (y1 - y0)];
    const distance = Math.hypot(point[0] - x, point[1] - y);
    if (distance < nearest.distance) nearest = { point: point.map((value) => Number(value.toFixed(2))), distance };
  }
  return nearest;
}

function least(items, measure) {
  return items.toSorted((a, b) => measure(a) - measure(b))[0];
}

export class Chart {
  problems = []; // the values that the server cannot use, each with its field
  opened = false; // by the user, to trace it by hand
  wasChanged = false; // since the server last saw it
  #history = [];
  // From each row of marks, or other curve, to its head curve. Labels cannot tell: while one relabels, two are alike.
  #heads = new Map();

  constructor(tracing) {
    this.tracing = tracing;
    this.#link();
  }

  static blank(page, turn = 0) {
    const box = [0, 0, PAGE, PAGE];
    const notes = { witnesses: [], questions: [], remarks: [] };
    const tracing = { page, method: "traced from a picture", turn, box, details: {}, axes: [], curves: [], checked: false, corrected: false, ...notes };
    return Object.assign(new Chart(tracing), { opened: true });
  }

  // A page that was opened by hand, on which nothing has been traced yet.
  get isBlank() {
    return this.opened && !this.tracing.corrected;
  }

  get isByHand() {
    return String(this.tracing.box) === String([0, 0, PAGE, PAGE]);
  }

  get isUsers() {
    return this.tracing.corrected || this.tracing.checked;
  }

  get storesCurves() {
    return this.tracing.curves.some((curve) => !curve.left_out);
  }

  get isLeftOut() {
    return !this.storesCurves && this.tracing.curves.some((curve) => curve.left_out === BY_CHOICE);
  }

  get canUndo() {
    return this.#history.length > 0;
  }

  get headCurves() {
    return this.tracing.curves.filter((curve) => this.isHead(curve));
  }

  quantity(curve) {
    const quantity = isMarks(curve) ? curve.mark_quantity : this.tracing.axes[curve.axis].quantity;
    return curve.electrical && quantity.includes("power") ? "input_power" : quantity;
  }

  isHead(curve) {
    return !isMarks(curve) && this.quantity(curve) === "head";
  }

  headOf(curve) {
    return this.#heads.get(curve);
  }

  followersOf(head) {
    return this.tracing.curves.filter((curve) => this.headOf(curve) === head);
  }

  headNearest(place, heads = this.headCurves) {
    return least(heads, (head) => nearestOn(head, place).distance);
  }

  // Give a head curve to each curve that has none, and whose label tells one.
  #link() {
    const heads = this.headCurves;
    for (const [curve, head] of this.#heads) {
      if (this.isHead(curve) || !heads.includes(head)) this.#heads.delete(curve);
    }
    for (const curve of this.tracing.curves) {
      if (this.isHead(curve) || this.headOf(curve)) continue;
      const head = this.#headFor(curve, heads.filter((each) => each.label === curve.label));
      if (head) this.#heads.set(curve, head);
    }
  }

  #headFor(curve, namesakes) {
    if (isMarks(curve)) return this.headNearest(curve.points[0], namesakes);
    const stored = namesakes.filter((head) => !head.left_out);
    if (!curve.label && (stored.length !== 1 || curve.left_out)) return undefined;
    const heads = stored.length ? stored : namesakes;
    const lacksOne = (head) => !this.followersOf(head).some((each) => each.axis === curve.axis);
    return heads.find(lacksOne) ?? heads[0];
  }

  #remember() {
    this.#history.push(structuredClone([this.tracing, this.#heads]));
    this.wasChanged = true;
  }

  undo() {
    [this.tracing, this.#heads] = this.#history.pop();
  }

  // Make a change by hand. What was confirmed before it has to be confirmed again.
  correct(change) {
    this.#remember();
    const result = change();
    this.tracing.corrected = true;
    this.tracing.checked = false;
    this.#link();
    return result;
  }

  confirm() {
    this.#remember();
    this.tracing.checked = true;
  }

  takeBackConfirmation() {
    this.wasChanged = true;
    this.tracing.checked = false;
  }

  // The changes below are made inside `correct`.

  // A curve that was left out only for want of a label is stored once it has one.
  relabel(curve, label) {
    if (label && curve.left_out.startsWith("no label")) this.setStored(curve, true);
    for (const each of [curve, ...this.followersOf(curve)]) each.label = label;
    this.#heads.delete(curve);
  }

  setStored(curve, stored) {
    const reason = curve.left_out;
    for (const each of [curve, ...this.followersOf(curve)]) {
      if (stored && each.left_out === reason) each.left_out = "";
      else if (!stored) each.left_out ||= BY_CHOICE;
    }
  }

  leaveOut() {
    for (const curve of this.tracing.curves) curve.left_out = BY_CHOICE;
  }

  // Marks are places on their head curve, and go with it.
  removeCurve(curve) {
    const gone = [curve, ...this.followersOf(curve).filter(isMarks)];
    this.tracing.curves = this.tracing.curves.filter((each) => !gone.includes(each));
  }

  // A new curve takes the upright axis whose ticks lie around it, and the flow axis that others on that one have.
  addCurve(points) {
    const { axes, curves } = this.tracing;
    const y = points[Math.floor(points.length / 2)][1];
    const distance = ({ ticks }) => {
      const places = ticks.map(([place]) => place);
      return Math.max(Math.min(...places) - y, y - Math.max(...places), 0);
    };
    const axis = axes.indexOf(least(axes.filter((each) => each.quantity !== "flow"), distance));
    const flowAxis = curves.find((each) => each.axis === axis)?.flow_axis ?? axes.findIndex((each) => each.quantity === "flow");
    return this.#add({ points, axis, flow_axis: flowAxis });
  }

  #add(own) {
    const curve = { label: "", left_out: "", electrical: false, times: 1, mark_quantity: "efficiency", mark_unit: "%", ...own };
    this.tracing.curves.push(curve);
    return curve;
  }

  // Return the field of the new mark, whose value is still to be typed.
  addMark(head, place, quantity) {
    let marks = this.followersOf(head).find((each) => isMarks(each) && each.mark_quantity === quantity);
    if (!marks) {
      const { label, flow_axis, left_out } = head;
      marks = this.#add({ label, flow_axis, left_out, points: [], axis: MARKS, mark_quantity: quantity, mark_unit: this.unitFor(quantity) });
      this.#heads.set(marks, head);
    }
    const mark = [...nearestOn(head, place).point, null, 0];
    marks.points.push(mark);
    marks.points.sort((a, b) => a[0] - b[0]);
    return `curves.${this.tracing.curves.indexOf(marks)}.points.${marks.points.indexOf(mark)}`;
  }

  removeMark(marks, mark) {
    marks.points.splice(marks.points.indexOf(mark), 1);
    if (!marks.points.length) this.removeCurve(marks);
  }

  // Return the unit that the chart has for a quantity elsewhere, or else the one that goes with its unit of head.
  unitFor(quantity) {
    const { axes, curves } = this.tracing;
    const marks = curves.find((each) => isMarks(each) && each.mark_quantity === quantity);
    const axis = axes.find((each) => each.quantity === quantity);
    const inFeet = axes.find((each) => each.quantity === "head")?.unit === "ft";
    const usual = inFeet ? { ...USUAL_UNITS, flow: "gpm", npshr: "ft", power: "hp" } : USUAL_UNITS;
    return marks?.mark_unit || axis?.unit || usual[quantity];
  }

  addAxis(quantity) {
    const axis = { quantity, unit: this.unitFor(quantity), ticks: [], log: false, at: 0 };
    this.tracing.axes.push(axis);
    return axis;
  }

  isUsed(axis) {
    const number = this.tracing.axes.indexOf(axis);
    return this.tracing.curves.some((curve) => curve.axis === number || curve.flow_axis === number);
  }

  removeAxis(axis) {
    const number = this.tracing.axes.indexOf(axis);
    this.tracing.axes.splice(number, 1);
    for (const curve of this.tracing.curves) {
      if (curve.axis > number) curve.axis -= 1;
      if (curve.flow_axis > number) curve.flow_axis -= 1;
    }
  }

  // The ticks at these places replace those that the axis has. Their numbers are still to be typed.
  setTicks(axis, places) {
    axis.ticks = places.map((place) => [alongAxis(axis, place), null]);
    axis.at = axis.quantity === "flow" ? places[0][1] : places[0][0];
  }

  // Return the new tick's number. Ticks are listed from left to right, or upwards.
  addTick(axis, place) {
    const tick = [alongAxis(axis, place), null];
    const direction = axis.quantity === "flow" ? 1 : -1;
    axis.ticks.push(tick);
    axis.ticks.sort((a, b) => direction * (a[0] - b[0]));
    return axis.ticks.indexOf(tick);
  }
}

export function alongAxis(axis, [x, y]) {
  return axis.quantity === "flow" ? x : y;
}
