// What was read from a chart, drawn over its picture. It keeps its size on the screen at any zoom.
import { NAMES, alongAxis, isFilledIn, isMarks, nearestOn } from "./chart.js";
import { shape } from "./dom.js";

const FONT_PIXELS = 12;
const LETTER_PIXELS = 7.8; // the width of a digit
const LONGEST_NAME = 50;
const DOT_PIXELS = 4;
const ROOMY_STAGE_PIXELS = 600; // on a narrower one, everything is drawn smaller
const NARROW_SHARE = 0.75;

export class Overlay {
  #handles = new WeakMap();
  #groups = new Map();
  #taken = [];
  #lit;

  constructor(viewer) {
    this.viewer = viewer;
  }

  // Return what an element stands for, if anything: the `field` that holds its value, and how to `move` it to a place.
  handleOf(element) {
    return this.#handles.get(element);
  }

  draw(chart) {
    const { stage, unit, layer } = this.viewer;
    this.pixel = stage.clientWidth < ROOMY_STAGE_PIXELS ? NARROW_SHARE * unit : unit;
    this.#taken = [];
    this.#groups.clear();
    const { axes, curves, box } = chart.tracing;
    for (const mark of curves.filter(isMarks).flatMap((marks) => marks.points)) this.#keepClear(mark);
    for (const [number, axis] of axes.entries()) this.#groups.set(axis, this.#axis(axis, number, (box[0] + box[2]) / 2));
    // Marks come last, so that they can be picked where they cover a point of their curve.
    for (const curve of curves.toSorted((a, b) => isMarks(a) - isMarks(b))) {
      const parts = isMarks(curve) ? this.#marks(chart, curve) : this.#curve(chart, curve);
      this.#groups.set(curve, shape("g", { class: curve.left_out ? "left-out" : colourOf(chart.quantity(curve)) }, ...parts));
    }
    layer.setAttribute("font-size", FONT_PIXELS * this.pixel);
    layer.replaceChildren(...this.#groups.values());
    this.light(this.#lit);
  }

  // Bring out one curve or axis, or none.
  light(item) {
    this.#lit = item;
    for (const [each, group] of this.#groups) group.classList.toggle("lit", each === item);
    this.viewer.layer.classList.toggle("has-lit", this.#groups.has(item));
  }

  // Show places that have been clicked, and are not yet part of the chart.
  sketch(places) {
    this.viewer.layer.append(shape("g", { class: "head lit" }, ...places.map((place) => this.#dot(place))));
  }

  #axis(axis, number, middle) {
    const level = axis.quantity === "flow";
    const arm = 7 * this.pixel;
    const parts = axis.ticks.flatMap((tick, at) => {
      const [x, y] = level ? [tick[0], axis.at] : [axis.at, tick[0]];
      const grip = shape("circle", { class: "grip", cx: x, cy: y, r: arm });
      this.#handles.set(grip, { field: `axes.${number}.ticks.${at}`, move: (place) => (tick[0] = alongAxis(axis, place)) });
      const unit = at === axis.ticks.length - 1 ? ` ${axis.unit}` : "";
      const words = `${tick[1] ?? "?"}${unit}`;
      // It goes inside the chart, so as not to cover the printed number that it is to be compared with.
      const width = LETTER_PIXELS * words.length;
      const inwards = x < middle ? 9 : -9 - width;
      const text = this.#text(words, [x, y], level ? [[-width / 2, -10], [-width / 2, -23]] : [[inwards, -4], [inwards, 13], [inwards, -17]]);
      return [shape("path", { d: `M${x - arm} ${y}h${2 * arm}M${x} ${y - arm}v${2 * arm}` }), text, grip];
    });
    return shape("g", { class: colourOf(axis.quantity) }, ...parts);
  }

  #curve(chart, curve) {
    const field = `curves.${chart.tracing.curves.indexOf(curve)}.label`;
    const dots = curve.points.map((point) => {
      const dot = this.#dot(point);
      this.#handles.set(dot, { field, move: (place) => point.splice(0, 2, ...place) });
      return dot;
    });
    const points = curve.points.toSorted((a, b) => a[0] - b[0]);
    const line = shape("polyline", { points: points.join(" ") });
    const words = [curve.label];
    if (!chart.isHead(curve)) words.unshift(NAMES[chart.quantity(curve)] ?? chart.quantity(curve));
    if (curve.times > 1) words.push(`(one stage, × ${curve.times})`);
    return [line, ...dots, this.#name(words.join(" ").trim().slice(0, LONGEST_NAME), points)];
  }

  // A name sits on its own line, since above it, it could be taken for the next one's.
  #name(text, points) {
    const centred = [(-LETTER_PIXELS * text.length) / 2, 4];
    const middles = points.slice(1).map(([x, y], at) => [(x + points[at][0]) / 2, (y + points[at][1]) / 2]);
    const clearOfAxis = middles.filter(([x]) => x + (centred[0] - DOT_PIXELS) * this.pixel > points[0][0]);
    const place = clearOfAxis.find((each) => this.#isFree(this.#room(text, each, centred))) ?? clearOfAxis[0] ?? points[0];
    return this.#text(text, place, [centred], "name");
  }

  #marks(chart, marks) {
    const number = chart.tracing.curves.indexOf(marks);
    const head = chart.headOf(marks);
    const half = (DOT_PIXELS + 0.5) * this.pixel;
    return marks.points.flatMap((mark, at) => {
      const [x, y, value] = mark;
      const unit = marks.mark_quantity === "efficiency" ? "" : ` ${marks.mark_unit}`;
      let text = `${value ?? "?"}${unit}`;
      let sign = shape("rect", { class: "printed", x: x - half, y: y - half, width: 2 * half, height: 2 * half });
      if (isFilledIn(mark)) {
        const reach = 1.4 * half;
        text = `(${text})`;
        sign = shape("path", { class: "filled-in", d: `M${x - reach} ${y}L${x} ${y - reach}L${x + reach} ${y}L${x} ${y + reach}z` });
      }
      const move = (place) => mark.splice(0, 2, ...(head ? nearestOn(head, place).point : place));
      this.#handles.set(sign, { field: `curves.${number}.points.${at}`, move });
      const left = (-LETTER_PIXELS * text.length) / 2;
      return [this.#text(text, mark, [[left, 18], [left, -9], [8, 4]], isFilledIn(mark) ? "filled-in" : "printed"), sign];
    });
  }

  #dot([cx, cy]) {
    return shape("circle", { cx, cy, r: DOT_PIXELS * this.pixel });
  }

  // Write at the first offset, in pixels, that is free. Where none is, a number waits for a closer zoom or for `light`.
  #text(text, place, offsets, kind = "") {
    const rooms = offsets.map((offset) => this.#room(text, place, offset));
    const free = rooms.find((room) => this.#isFree(room));
    const room = free ?? rooms[0];
    const shown = free || kind === "name";
    if (shown) this.#taken.push(room);
    return shape("text", { x: room.left, y: room.bottom, class: shown ? kind : `${kind} crowded` }, text);
  }

  #keepClear([x, y]) {
    const half = DOT_PIXELS * this.pixel;
    this.#taken.push({ left: x - half, right: x + half, top: y - half, bottom: y + half });
  }

  #room(text, [x, y], [right, down]) {
    const [left, bottom] = [x + right * this.pixel, y + down * this.pixel];
    return { left, bottom, right: left + LETTER_PIXELS * text.length * this.pixel, top: bottom - 0.9 * FONT_PIXELS * this.pixel };
  }

  #isFree(room) {
    return !this.#taken.some((each) => each.left < room.right && room.left < each.right && each.top < room.bottom && room.top < each.bottom);
  }
}

// Return the class that colours a quantity.
export function colourOf(quantity) {
  return Object.hasOwn(NAMES, quantity) ? quantity : "left-out";
}
