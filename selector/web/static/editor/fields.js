// The fields beside a chart: its details, curves, marks and axes. Each is named by its path in the tracing.
import { NAMES, isFilledIn, isMarks } from "./chart.js";
import { button, make } from "./dom.js";
import { colourOf } from "./overlay.js";

const DETAILS = { model: "Model", speed: "Speed", diameter: "Diameter", stages: "Stages" };
const UPRIGHT = ["head", "efficiency", "power", "npshr", "input_power"];
const MARKED = ["efficiency", "npshr", "power"];

// Return the number in a text, or null. A comma is a decimal mark, unless it might as well part thousands.
function numberIn(text) {
  if (/^-?[1-9]\d{0,2},\d{3}$/.test(text) || !/^-?(\d+[.,]?\d*|[.,]\d+)(e-?\d+)?$/i.test(text)) return null;
  return Number(text.replace(",", "."));
}

export class Fields {
  #controls = new Map();

  // The `editor` makes the changes: `correct` for a value, and `rebuild` for one that adds or removes fields.
  constructor(container, editor) {
    this.container = container;
    this.editor = editor;
  }

  show(chart) {
    const focused = [...this.#controls].find(([, { element }]) => element === document.activeElement);
    this.chart = chart;
    this.#controls = new Map();
    const curves = [make("h3", {}, "Curves ", make("small", {}, "Those that are ticked are stored")), ...this.#curves()];
    const axes = [make("h3", {}, "Axes"), ...chart.tracing.axes.map((axis, at) => this.#axis(axis, at)), this.#newAxis()];
    this.container.replaceChildren(this.#details(), ...axes, ...curves);
    this.showProblems();
    if (focused) this.#controls.get(focused[0])?.element.focus({ preventScroll: true });
  }

  focus(field) {
    const element = this.#controls.get(field)?.element;
    element?.focus();
    element?.select?.();
  }

  // Show the values that a change has had an effect on, and leave the fields themselves in place.
  refresh() {
    for (const { follow } of this.#controls.values()) follow?.();
  }

  showProblems() {
    for (const line of this.container.querySelectorAll(".problem")) line.replaceChildren();
    for (const { element } of this.#controls.values()) {
      element.removeAttribute("aria-invalid");
      element.removeAttribute("aria-describedby");
    }
    for (const { field, message } of this.chart.problems) {
      const element = this.#controls.get(field)?.element;
      const line = element?.closest(".item").querySelector(".problem");
      if (!line) continue;
      if (!line.textContent.includes(message)) line.append(`${message} `);
      line.id ||= `problem-${field}`;
      element.setAttribute("aria-invalid", "true");
      element.setAttribute("aria-describedby", line.id);
    }
  }

  #input(field, ariaLabel, value, set, properties = {}) {
    const element = make("input", { ariaLabel, value, autocomplete: "off", spellcheck: false, ...properties });
    element.onchange = () => this.editor.correct(() => set(element.value.trim()));
    this.#controls.set(field, { element });
    return element;
  }

  #number(field, ariaLabel, value, set) {
    return this.#input(field, ariaLabel, value ?? "", (text) => set(numberIn(text)), { inputMode: "decimal", className: "figure" });
  }

  #select(field, ariaLabel, options, value, set) {
    const element = make("select", { ariaLabel }, ...options.map(([each, text]) => new Option(text, each)));
    element.value = value;
    element.onchange = () => this.editor.rebuild(() => set(element.value));
    this.#controls.set(field, { element });
    return element;
  }

  #checkbox(field, ariaLabel, checked, set) {
    const element = make("input", { type: "checkbox", ariaLabel, checked });
    element.onchange = () => this.editor.rebuild(() => set(element.checked));
    this.#controls.set(field, { element });
    return element;
  }

  // Keep a field's text up with the tracing.
  #follow(field, text) {
    const control = this.#controls.get(field);
    control.follow = () => (control.element.value = text());
  }

  #remover(ariaLabel, remove) {
    const element = button("×", () => this.editor.rebuild(remove), ariaLabel);
    return Object.assign(element, { className: "remove", title: ariaLabel });
  }

  // The fields of one curve or axis, which is brought out in the picture while they are in use.
  #item(subject, className, ...children) {
    const item = make("div", { className: `item ${className}` }, ...children, make("p", { className: "problem", role: "alert" }));
    for (const name of ["pointermove", "focusin"]) item.addEventListener(name, () => this.editor.overlay.light(subject));
    for (const name of ["pointerleave", "focusout"]) item.addEventListener(name, () => this.editor.overlay.light(null));
    return item;
  }

  #details() {
    const { details } = this.chart.tracing;
    const fields = Object.entries(DETAILS).map(([name, label]) => {
      const input = this.#input(`details.${name}`, `${label} on this chart`, details[name] ?? "", (text) => (details[name] = text));
      return make("label", { className: "field" }, label, input);
    });
    return this.#item(null, "details", ...fields);
  }

  #axis(axis, at) {
    const { chart, editor } = this;
    const [path, name] = [`axes.${at}`, `axis ${at + 1}`];
    const quantities = axis.quantity === "flow" ? ["flow"] : UPRIGHT;
    const log = this.#checkbox(`${path}.log`, `Log scale on ${name}`, axis.log, (on) => (axis.log = on));
    const first = line(
      this.#select(`${path}.quantity`, `Quantity of ${name}`, named(quantities, axis.quantity), axis.quantity, (quantity) => (axis.quantity = quantity)),
      this.#input(`${path}.unit`, `Unit of ${name}`, axis.unit, (text) => (axis.unit = text), { className: "unit", placeholder: "unit" }),
      make("label", { className: "inline" }, log, " Log"),
      button("Click two ticks", () => editor.tools.setTicks(axis), `Click two ticks of ${name}`),
    );
    if (!chart.isUsed(axis)) first.append(this.#remover(`Delete ${name}`, () => chart.removeAxis(axis)));
    const ticks = axis.ticks.map((tick, number) => {
      const chip = make("span", { className: "chip" }, this.#number(`${path}.ticks.${number}`, `Tick ${number + 1} of ${name}`, tick[1], (value) => (tick[1] = value)));
      if (axis.ticks.length > 2) chip.append(this.#remover(`Remove tick ${number + 1} of ${name}`, () => axis.ticks.splice(number, 1)));
      return chip;
    });
    const add = button("+ Tick", () => editor.tools.addTick(axis), `Add a tick to ${name}`);
    return this.#item(axis, colourOf(axis.quantity), first, line(make("small", {}, "Ticks"), ...ticks, add));
  }

  // It offers the first quantity that the chart has no axis for.
  #newAxis() {
    const quantities = Object.keys(NAMES);
    const select = make("select", { ariaLabel: "Quantity of a new axis" }, ...quantities.map((each) => new Option(NAMES[each], each)));
    select.value = quantities.find((quantity) => !this.chart.tracing.axes.some((axis) => axis.quantity === quantity)) ?? "head";
    return make("p", { className: "joined" }, button("Add an axis", () => this.editor.tools.addAxis(select.value)), select);
  }

  // Each head curve is followed by what goes with it.
  #curves() {
    const { chart } = this;
    const leading = chart.tracing.curves.filter((curve) => !chart.headOf(curve));
    if (!leading.length) return [make("p", { className: "hint" }, "None yet. Add a flow axis and a head axis, and then trace or draw each line.")];
    return leading.flatMap((curve) => [curve, ...chart.followersOf(curve)]).map((curve) => this.#curve(curve));
  }

  #curve(curve) {
    const { chart } = this;
    const at = chart.tracing.curves.indexOf(curve);
    const [path, name] = [`curves.${at}`, `curve ${at + 1}`];
    const first = line(this.#checkbox(`${path}.left_out`, `Store ${name}`, !curve.left_out, (on) => chart.setStored(curve, on)));
    first.append(...(isMarks(curve) ? this.#kindOfMarks(curve, path, name) : [this.#axisOf(curve, path, name)]));
    if (!isMarks(curve) || !chart.headOf(curve)) first.append(this.#label(curve, path, name));
    first.append(this.#remover(`Delete ${name}`, () => chart.removeCurve(curve)));
    first.classList.add("unbroken");

    const lines = [first];
    if (isMarks(curve)) lines.push(line(...curve.points.map((mark, number) => this.#mark(curve, number, path, name))));
    if (curve.times !== 1) {
      const times = this.#number(`${path}.times`, `Stages of ${name}`, curve.times || null, (value) => (curve.times = value));
      lines.push(line(make("small", {}, "Drawn for one stage, so it is multiplied by"), times));
    }
    const flowAxes = this.#axisOptions((axis, number) => axis.quantity === "flow" || number === curve.flow_axis);
    if (flowAxes.length > 1) {
      const select = this.#select(`${path}.flow_axis`, `Flow axis of ${name}`, flowAxes, curve.flow_axis, (number) => (curve.flow_axis = Number(number)));
      lines.push(line(make("small", {}, "Read against"), select));
    }
    if (curve.left_out) {
      const reason = make("p", { className: "hint" }, `Left out, as ${curve.left_out}.`);
      const store = this.#controls.get(`${path}.left_out`);
      // Typing its label may take it in.
      store.follow = () => {
        store.element.checked = !curve.left_out;
        if (!curve.left_out) reason.remove();
      };
      lines.push(reason);
    }
    const classes = [curve.left_out ? "left-out" : colourOf(chart.quantity(curve))];
    if (chart.headOf(curve)) classes.push("follower");
    return this.#item(curve, classes.join(" "), ...lines);
  }

  #label(curve, path, name) {
    const properties = { className: "label", placeholder: "Label, such as 200 mm" };
    const input = this.#input(`${path}.label`, `Label of ${name}`, curve.label, (text) => this.chart.relabel(curve, text), properties);
    this.#follow(`${path}.label`, () => curve.label);
    return input;
  }

  // Axes of one quantity are told apart by their units.
  #axisOptions(wanted) {
    const { axes } = this.chart.tracing;
    return axes.flatMap((axis, number) => {
      if (!wanted(axis, number)) return [];
      const text = NAMES[axis.quantity] ?? axis.quantity;
      const alike = axes.filter((each) => each.quantity === axis.quantity);
      return [[number, alike.length > 1 ? `${text}, ${axis.unit} (axis ${number + 1})` : text]];
    });
  }

  // A line on an axis of shaft power may be the motor's input instead.
  #axisOf(curve, path, name) {
    const { axes } = this.chart.tracing;
    const options = this.#axisOptions((axis) => axis.quantity !== "flow").flatMap(([number, text]) => {
      if (axes[number].quantity !== "power") return [[number, text]];
      return [[number, text], [`${number} electrical`, text.replace(NAMES.power, NAMES.input_power)]];
    });
    const electrical = curve.electrical && axes[curve.axis].quantity === "power";
    return this.#select(`${path}.axis`, `Axis of ${name}`, options, electrical ? `${curve.axis} electrical` : curve.axis, (value) => {
      curve.axis = parseInt(value);
      curve.electrical = value.endsWith("electrical");
    });
  }

  #kindOfMarks(marks, path, name) {
    const options = named(MARKED, marks.mark_quantity).map(([quantity, text]) => [quantity, `${text} marks`]);
    const select = this.#select(`${path}.axis`, `Quantity of ${name}`, options, marks.mark_quantity, (quantity) => {
      marks.mark_unit = this.chart.unitFor(quantity);
      marks.mark_quantity = quantity;
    });
    const unit = this.#input(`${path}.mark_unit`, `Unit of ${name}`, marks.mark_unit, (text) => (marks.mark_unit = text), { className: "unit" });
    return [select, unit];
  }

  // A mark that was filled in counts as printed once its number is typed.
  #mark(marks, number, path, name) {
    const mark = marks.points[number];
    const input = this.#number(`${path}.points.${number}`, `Mark ${number + 1} of ${name}`, mark[2], (value) => mark.splice(2, 2, value, 0));
    const chip = make("span", { className: "chip" }, input, this.#remover(`Delete mark ${number + 1} of ${name}`, () => this.chart.removeMark(marks, mark)));
    const follow = () => {
      chip.classList.toggle("filled-in", isFilledIn(mark));
      input.title = isFilledIn(mark) ? "Filled in from its neighbours; it is not printed on the chart" : "";
    };
    this.#controls.get(`${path}.points.${number}`).follow = follow;
    follow();
    return chip;
  }
}

function line(...children) {
  return make("div", { className: "line" }, ...children);
}

// Return the options of a select of quantities, among them the present one.
function named(quantities, present) {
  return [...new Set([...quantities, present])].map((quantity) => [quantity, NAMES[quantity] ?? quantity]);
}
