// The changes that are made by clicking on the picture.
import { NAMES, nearestOn } from "./chart.js";
import { part } from "./dom.js";

const NEAR_PIXELS = 25; // how far from a head curve a click for a mark may land
const SAME_PIXELS = 8; // two clicks as near as this are on the same point

export class Tools {
  #answer = null; // takes the click that is waited for
  #cancelled = 0;

  constructor(editor) {
    this.editor = editor;
  }

  get isAsking() {
    return this.#answer !== null;
  }

  say(text) {
    part("prompt").textContent = text;
  }

  click(place) {
    this.#finish(place);
  }

  cancel() {
    this.#cancelled += 1;
    this.#finish(null);
  }

  #finish(place) {
    const answer = this.#answer;
    this.#answer = null;
    this.#showAsking("");
    answer?.(place);
  }

  #showAsking(text) {
    this.say(text);
    part("cancel").hidden = !this.isAsking;
    part("stage").parentElement.classList.toggle("asking", this.isAsking);
  }

  // Say what to click. Return the place of the click, or null if it is called off.
  #ask(text) {
    this.#finish(null);
    return new Promise((resolve) => {
      this.#answer = resolve;
      this.#showAsking(text);
      part("stage").focus({ preventScroll: true });
      part("stage").parentElement.scrollIntoView({ block: "nearest" });
    });
  }

  async #askTwoTicks(quantity) {
    const first = await this.#ask(`${NAMES[quantity] ?? quantity} axis: click a numbered tick near its low end.`);
    if (!first) return null;
    this.editor.overlay.sketch([first]);
    const second = await this.#ask("Now click one near its high end.");
    this.editor.draw();
    return second && [first, second];
  }

  async setTicks(axis) {
    const places = await this.#askTwoTicks(axis.quantity);
    if (!places) return;
    this.editor.rebuild(() => this.editor.chart.setTicks(axis, places));
    this.#askForNumbers(axis);
  }

  async addAxis(quantity) {
    const { chart } = this.editor;
    const places = await this.#askTwoTicks(quantity);
    if (!places) return;
    this.editor.rebuild(() => chart.setTicks(chart.addAxis(quantity), places));
    this.#askForNumbers(chart.tracing.axes.at(-1));
  }

  #askForNumbers(axis) {
    this.say("Type the numbers at those two ticks, and check the unit.");
    this.editor.fields.focus(`axes.${this.editor.chart.tracing.axes.indexOf(axis)}.ticks.0`);
  }

  async addTick(axis) {
    const { chart, fields } = this.editor;
    const place = await this.#ask("Click a numbered tick of the axis.");
    if (!place) return;
    const number = this.editor.rebuild(() => chart.addTick(axis, place));
    this.say("Type the number at that tick.");
    fields.focus(`axes.${chart.tracing.axes.indexOf(axis)}.ticks.${number}`);
  }

  async addMark(quantity) {
    const { chart, fields, viewer } = this.editor;
    if (!chart.headCurves.length) return this.say("A mark lies on a head curve. First trace or draw one.");
    let place = await this.#ask("Click the head curve where the mark is printed.");
    while (place && nearestOn(chart.headNearest(place), place).distance > NEAR_PIXELS * viewer.unit) {
      place = await this.#ask("No head curve passes there. Click on one.");
    }
    if (!place) return;
    const field = this.editor.rebuild(() => chart.addMark(chart.headNearest(place), place, quantity));
    this.say("Type the number that is printed there.");
    fields.focus(field);
  }

  #hasAxes() {
    const { axes } = this.editor.chart.tracing;
    const enough = axes.some((axis) => axis.quantity === "flow") && axes.some((axis) => axis.quantity !== "flow");
    if (!enough) this.say("First add a flow axis and a head axis, under Axes.");
    return enough;
  }

  async traceLine() {
    if (!this.#hasAxes()) return;
    const place = await this.#ask("Click the line, where no other touches it.");
    if (!place) return;
    this.say("Tracing…");
    const cancelled = this.#cancelled;
    const points = await this.editor.server.lineAt(this.editor.chart.tracing, place).catch(() => []);
    if (cancelled !== this.#cancelled) return;
    if (points.length) this.#addCurve(points);
    else this.say("No line could be followed from there. Try another place, or draw it by its points.");
  }

  async drawLine() {
    if (!this.#hasAxes()) return;
    const points = [];
    const repeatsLast = ([x, y]) => Math.hypot(x - points.at(-1)[0], y - points.at(-1)[1]) < SAME_PIXELS * this.editor.viewer.unit;
    for (;;) {
      const place = await this.#ask("Click points from left to right, and then the last one again.");
      if (!place) return this.editor.draw();
      if (points.length > 1 && repeatsLast(place)) return this.#addCurve(points);
      points.push(place);
      this.editor.overlay.sketch([place]);
    }
  }

  #addCurve(points) {
    const { chart, fields } = this.editor;
    this.editor.finishTyping();
    this.editor.rebuild(() => chart.addCurve(points));
    this.say("Give the new curve its label, if the chart has several.");
    fields.focus(`curves.${chart.tracing.curves.length - 1}.label`);
  }
}
