// The editor of traced charts. It changes the form's "tracings" field, and the preview follows that.

const field = document.querySelector("form[data-live] [name=tracings]");
const tracings = JSON.parse(field.value);
const PAGE = 1000; // units along a picture's longer side
const NAMES = { flow: "Flow", head: "Head", efficiency: "Efficiency", power: "Shaft power", npshr: "NPSHr", input_power: "Input power" };
const UNITS = { flow: "m3/h", head: "m", efficiency: "%", power: "kW", npshr: "m", input_power: "kW" };

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const button = (text, onclick, ariaLabel = null) => make("button", { type: "button", onclick, ariaLabel }, text);
const row = (tag, cells) => make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));
const table = (heads, rows) => make("div", { className: "scroll" }, make("table", {}, row("th", heads), ...rows));

class Editor {
  constructor(section, number) {
    const image = section.querySelector("img");
    const pixel = PAGE / Math.max(image.naturalWidth, image.naturalHeight);
    Object.assign(this, { number, tracing: tracings[number], status: section.querySelector("[role=status]") });
    this.size = { width: image.naturalWidth * pixel, height: image.naturalHeight * pixel };
    this.marks = shape("g", {});
    this.svg = shape("svg", { viewBox: this.view() }, shape("image", { href: image.src, ...this.size }), this.marks);
    this.svg.onclick = (event) => this.clicked?.(this.place(event));
    this.controls = make("div");
    image.replaceWith(this.svg, this.controls);
    this.draw();
    this.list();
  }

  view() {
    const [left, top, right, bottom] = this.tracing.box;
    const [x, y] = [Math.max(left - 80, 0), Math.max(top - 70, 0)];
    const [width, height] = [Math.min(right + 80, this.size.width) - x, Math.min(bottom + 70, this.size.height) - y];
    this.dot = width / 170;
    return [x, y, width, height].join(" ");
  }

  place({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(this.svg.getScreenCTM().inverse());
    return [x, y].map((value) => Math.round(value * 100) / 100);
  }

  quantity = (curve) => (curve.axis < 0 ? "efficiency" : curve.electrical ? "input_power" : this.tracing.axes[curve.axis].quantity);

  changed() {
    this.tracing.corrected = true;
    field.value = JSON.stringify(tracings);
    field.dispatchEvent(new Event("change", { bubbles: true }));
    this.draw();
  }

  // Say what to click, and wait for it.
  ask(text) {
    this.status.textContent = text;
    this.svg.classList.add("asking");
    this.status.scrollIntoView({ block: "nearest" });
    return new Promise((resolve) => (this.clicked = resolve)).finally(() => this.done(""));
  }

  done(text) {
    this.clicked = null;
    this.status.textContent = text;
    this.svg.classList.remove("asking");
  }

  draw() {
    const { dot } = this;
    const text = (x, y, words) => shape("text", { x: x + dot, y: y - 1.5 * dot, "font-size": 3 * dot }, words);
    const ticks = this.tracing.axes.flatMap((axis) =>
      axis.ticks.map(([position, value]) => {
        const [x, y] = axis.quantity === "flow" ? [position, axis.at] : [axis.at, position];
        const cross = shape("path", { d: `M${x - 2 * dot} ${y}h${4 * dot}M${x} ${y - 2 * dot}v${4 * dot}` });
        const raised = axis.quantity === "flow" ? 3 * dot : 0;
        return shape("g", { class: axis.quantity }, cross, text(x, y - raised, `${value} ${axis.unit}`));
      }),
    );
    const curves = this.tracing.curves.map((curve) => {
      const dots = curve.points.map((point) => {
        const circle = shape("circle", { cx: point[0], cy: point[1], r: dot });
        circle.onpointerdown = (event) => this.drag(event, point);
        return circle;
      });
      const [x, y] = curve.points[curve.points.length >> 2];
      const words = curve.axis < 0 ? curve.points.map(([x, y, value]) => text(x - 3 * dot, y + 5.5 * dot, value)) : [text(x, y, curve.label)];
      return shape("g", { class: curve.left_out ? "left-out" : this.quantity(curve) }, ...words, ...dots);
    });
    this.marks.replaceChildren(...ticks, ...curves);
  }

  drag({ pointerId }, point) {
    const { svg } = this;
    svg.setPointerCapture(pointerId);
    svg.onpointermove = (event) => {
      point.splice(0, 2, ...this.place(event));
      this.draw();
      svg.onpointerup = () => this.changed();
    };
    svg.onlostpointercapture = () => (svg.onpointermove = svg.onpointerup = null);
  }

  // A control that sets something, and then renews the preview.
  control(tag, ariaLabel, properties, set, ...children) {
    const element = make(tag, { ariaLabel, ...properties }, ...children);
    if (tag === "select") element.value = properties.value;
    element.onchange = (event) => {
      event.stopPropagation();
      if (!element.reportValidity()) return;
      set(element.type === "checkbox" ? element.checked : element.value, element);
      this.changed();
    };
    return element;
  }

  list() {
    const { details, axes, curves } = this.tracing;
    const detail = (name, label) =>
      make("label", { className: "field" }, label, this.control("input", `${label} on this chart`, { value: details[name] ?? "" }, (text) => (details[name] = text)));
    this.controls.replaceChildren(
      make("div", { className: "details" }, detail("model", "Model"), detail("speed", "Speed"), detail("diameter", "Diameter"), detail("stages", "Stages")),
      table(["Axis", "Unit", "First tick", "Second tick", "Log", ""], axes.map((axis, at) => this.axisRow(axis, at + 1))),
      make("p", { className: "actions" }, ...Object.keys(NAMES).map((quantity) => button(`+ ${NAMES[quantity]} axis`, () => this.addAxis(quantity)))),
      table(["Store", "Curve of", "Impeller, speed or model", "", ""], curves.map((curve, at) => this.curveRow(curve, at + 1))),
      make("p", { className: "actions" }, button("Trace a missed line", () => this.trace()), button("Draw one by its points", () => this.drawByHand())),
    );
  }

  axisRow(axis, number) {
    const quantities = axis.quantity === "flow" ? ["flow"] : new Set([...Object.keys(NAMES).slice(1), axis.quantity]);
    const options = [...quantities].map((each) => new Option(NAMES[each] ?? each, each));
    const tick = (at) =>
      this.control("input", `Tick ${at + 1} of axis ${number}`, { type: "number", step: "any", required: true, value: axis.ticks[at][1] }, (text) => (axis.ticks[at][1] = Number(text)));
    return row("td", [
      this.control("select", `Quantity of axis ${number}`, { value: axis.quantity }, (name) => ((axis.quantity = name), this.list()), ...options),
      this.control("input", `Unit of axis ${number}`, { value: axis.unit, required: true }, (text) => (axis.unit = text)),
      tick(0),
      tick(1),
      this.control("input", `Axis ${number} is logarithmic`, { type: "checkbox", checked: axis.log }, (on) => (axis.log = on)),
      button("Click two ticks", () => this.calibrate(axis), `Click two ticks of axis ${number}`),
    ]);
  }

  curveRow(curve, number) {
    const { axes, curves } = this.tracing;
    const options = axes.flatMap(({ quantity, unit }, at) => (quantity === "flow" ? [] : new Option(`${at === curve.axis && curve.electrical ? NAMES.input_power : (NAMES[quantity] ?? quantity)}, ${unit}`, at)));
    const relabel = (text) => {
      const together = this.quantity(curve) === "head" ? curves.filter((each) => each.label === curve.label && !each.left_out && this.quantity(each) !== "head") : [];
      for (const each of [curve, ...(curve.left_out ? [] : together)]) each.label = text;
      for (const [at, input] of this.controls.querySelectorAll(".label").entries()) input.value = curves[at].label;
    };
    const remove = () => (curves.splice(curves.indexOf(curve), 1), this.list(), this.changed());
    const element = row("td", [
      this.control("input", `Store curve ${number}`, { type: "checkbox", checked: !curve.left_out }, (on) => (curve.left_out = on ? "" : "you chose so")),
      curve.axis < 0 ? "Efficiency marks" : this.control("select", `Axis of curve ${number}`, { value: curve.axis }, (at) => Object.assign(curve, { axis: Number(at), electrical: false }), ...options),
      this.control("input", `Label of curve ${number}`, { value: curve.label, className: "label", placeholder: "such as 200 mm" }, relabel),
      button("Delete", remove, `Delete curve ${number}`),
      make("small", {}, curve.left_out),
    ]);
    const light = (on) => () => this.marks.children[2 * axes.length + curves.indexOf(curve)]?.classList.toggle("lit", on);
    for (const name of ["pointerenter", "focusin"]) element.addEventListener(name, light(true));
    for (const name of ["pointerleave", "focusout"]) element.addEventListener(name, light(false));
    return element;
  }

  async calibrate(axis) {
    const along = axis.quantity === "flow" ? 0 : 1;
    const first = await this.ask("Click a numbered tick near the low end of the axis.");
    const second = await this.ask("Now click one near its high end.");
    [axis.ticks[0][0], axis.ticks[1][0], axis.at] = [first[along], second[along], first[1 - along]];
    if (!this.tracing.axes.includes(axis)) this.tracing.axes.push(axis);
    this.list();
    this.changed();
    this.done("Type the numbers at those two ticks, and check the unit.");
    this.controls.querySelector(`[aria-label="Tick 1 of axis ${this.tracing.axes.indexOf(axis) + 1}"]`).select();
  }

  addAxis(quantity) {
    this.calibrate({ quantity, unit: UNITS[quantity], ticks: [[0, 0], [0, 0]], log: false, at: 0 });
  }

  // A new curve takes the flow axis, and the upright axis whose ticks lie around it.
  add(points) {
    const { axes, curves } = this.tracing;
    const y = points[points.length >> 1][1];
    const away = ({ quantity, ticks: [[a], [b]] }) => (quantity === "flow" ? Infinity : Math.max(Math.min(a, b) - y, y - Math.max(a, b), 0));
    const axis = axes.indexOf(axes.reduce((best, each) => (away(each) < away(best) ? each : best)));
    curves.push({ label: "", points, flow_axis: axes.findIndex((each) => each.quantity === "flow"), axis, left_out: "" });
    this.list();
    this.changed();
    this.done("Give the new curve its label, if the chart has several.");
    this.controls.querySelector(`[aria-label="Label of curve ${curves.length}"]`).focus();
  }

  hasAxes() {
    const kinds = new Set(this.tracing.axes.map((each) => each.quantity === "flow"));
    if (kinds.size < 2) this.done("First add a flow axis and a head axis.");
    return kinds.size === 2;
  }

  async trace() {
    if (!this.hasAxes()) return;
    const [x, y] = await this.ask("Click the line, where no other touches it.");
    const body = new FormData(field.form);
    body.delete("file");
    this.done("Tracing…");
    const points = await fetch(`/import/trace?${new URLSearchParams({ chart: this.number, x, y })}`, { method: "POST", body })
      .then((response) => (response.ok ? response.json() : []))
      .catch(() => []);
    if (points.length) this.add(points);
    else this.done("No line could be followed from there. Try another place, or draw it by its points.");
  }

  async drawByHand() {
    if (!this.hasAxes()) return;
    const points = [];
    for (;;) {
      const point = await this.ask("Click points from left to right, and then the last one again.");
      if (points.length > 1 && Math.hypot(point[0] - points.at(-1)[0], point[1] - points.at(-1)[1]) < 2 * this.dot) break;
      points.push(point);
      this.marks.append(shape("circle", { class: "head", cx: point[0], cy: point[1], r: this.dot }));
    }
    this.add(points);
  }
}

for (const [number, section] of document.querySelectorAll(".tracing").entries()) {
  await section.querySelector("img").decode();
  new Editor(section, number);
}
