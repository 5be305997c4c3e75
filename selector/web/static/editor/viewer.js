// A page's picture under a layer to draw on: zooming, panning, and telling clicks from drags.
import { PAGE } from "./chart.js";
import { shape } from "./dom.js";

export const ZOOM_STEP = 1.5;
const MARGIN = 0.11; // around a chart, as a share of its size, for its scales and title
const LEAST_MARGIN = 40; // in units of the page
const MOST_PIXELS_PER_UNIT = 25;
const SLIP_PIXELS = 4; // a pointer that moves less than this has clicked
const KEY_PAN_PIXELS = 60;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export class Viewer {
  layer = shape("g");
  unit = 1; // units of the page to a pixel of the screen
  onZoom = () => {};
  onClick = () => {}; // gets the place on the page, and the element there
  onDrag = () => null; // gets an element; returns its `move(place)` and `drop()`, or null to pan
  #image = shape("image");
  #page = [0, 0, PAGE, PAGE];
  #box = this.#page;
  #centre = [PAGE / 2, PAGE / 2];
  #fitted = true;

  constructor(stage) {
    this.stage = stage;
    this.svg = shape("svg", { "aria-hidden": "true" }, this.#image, this.layer);
    stage.append(this.svg);
    stage.addEventListener("pointerdown", (event) => this.#press(event));
    stage.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    stage.addEventListener("keydown", (event) => this.#key(event));
    new ResizeObserver(() => this.#refresh()).observe(stage);
  }

  // Show a part of a page whose picture is still to come.
  start(box) {
    this.#box = box;
    this.#page = [0, 0, PAGE, PAGE];
    this.#image.removeAttribute("href");
    this.stage.ariaBusy = "true";
    this.fit();
  }

  setPicture({ src, naturalWidth, naturalHeight }) {
    const pixel = PAGE / Math.max(naturalWidth, naturalHeight);
    this.#page = [0, 0, naturalWidth * pixel, naturalHeight * pixel];
    this.#image.setAttribute("width", this.#page[2]);
    this.#image.setAttribute("height", this.#page[3]);
    this.#image.setAttribute("href", src);
    this.stage.ariaBusy = "false";
    this.#refresh();
  }

  fit() {
    const [left, top, right, bottom] = this.#box;
    const [, , width, height] = this.#page;
    const margin = Math.max(MARGIN * Math.max(right - left, bottom - top), LEAST_MARGIN);
    this.#fitted = true;
    this.#frame([Math.max(left - margin, 0), Math.max(top - margin, 0), Math.min(right + margin, width), Math.min(bottom + margin, height)]);
  }

  showWholePage() {
    this.#fitted = false;
    this.#frame(this.#page);
  }

  // The place `around` stays where it is on the screen.
  zoom(factor, around = this.#centre) {
    const widest = Math.max(this.#unitFor(this.#page), this.unit);
    const unit = Math.min(Math.max(this.unit / factor, 1 / MOST_PIXELS_PER_UNIT), widest);
    this.#centre = this.#centre.map((centre, at) => around[at] + ((centre - around[at]) * unit) / this.unit);
    this.unit = unit;
    this.#fitted = false;
    this.#apply();
    this.onZoom();
  }

  #pan(right, down) {
    const [, , width, height] = this.#page;
    const [x, y] = [this.#centre[0] + right * this.unit, this.#centre[1] + down * this.unit];
    this.#centre = [Math.min(Math.max(x, 0), width), Math.min(Math.max(y, 0), height)];
    this.#fitted = false;
    this.#apply();
  }

  #unitFor([left, top, right, bottom]) {
    return Math.max((right - left) / this.stage.clientWidth, (bottom - top) / this.stage.clientHeight);
  }

  #frame(box) {
    if (!this.stage.clientWidth) return;
    this.#centre = [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
    this.unit = Math.max(this.#unitFor(box), 1 / MOST_PIXELS_PER_UNIT);
    this.#apply();
    this.onZoom();
  }

  #refresh() {
    if (this.#fitted) this.fit();
    else this.#apply();
  }

  #apply() {
    const [width, height] = [this.stage.clientWidth * this.unit, this.stage.clientHeight * this.unit];
    this.svg.setAttribute("viewBox", [this.#centre[0] - width / 2, this.#centre[1] - height / 2, width, height].join(" "));
    this.stage.classList.toggle("zoomed", !this.#fitted);
  }

  #place({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(this.svg.getScreenCTM().inverse());
    return [Number(x.toFixed(2)), Number(y.toFixed(2))];
  }

  #press(press) {
    if (press.button !== 0 || !press.isPrimary) return;
    const { stage } = this;
    const { target } = press;
    let last = press;
    let drag; // undefined until the pointer has moved
    stage.setPointerCapture(press.pointerId);
    stage.onpointermove = (event) => {
      if (!event.isPrimary) return;
      const [right, down] = [event.clientX - last.clientX, event.clientY - last.clientY];
      if (drag === undefined) {
        if (Math.hypot(right, down) < SLIP_PIXELS) return;
        drag = this.onDrag(target);
      }
      if (drag) drag.move(this.#place(event));
      else this.#pan(-right, -down);
      last = event;
    };
    stage.onlostpointercapture = () => {
      stage.onpointermove = null;
      drag?.drop();
    };
    stage.onclick = () => {
      if (drag === undefined) this.onClick(this.#place(press), target);
    };
  }

  // Until the chart has the focus, the wheel scrolls the page past it. A pinch on a touchpad comes with ctrlKey.
  #wheel(event) {
    if (document.activeElement !== this.stage && !event.ctrlKey) return;
    event.preventDefault();
    const notches = Math.min(Math.max(event.deltaY / 100, -1), 1);
    this.zoom(ZOOM_STEP ** -notches, this.#place(event));
  }

  #key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) this.#pan(...ARROWS[event.key].map((step) => step * KEY_PAN_PIXELS));
    else if (event.key === "+" || event.key === "=") this.zoom(ZOOM_STEP);
    else if (event.key === "-") this.zoom(1 / ZOOM_STEP);
    else if (event.key === "0") this.fit();
    else return;
    event.preventDefault();
  }
}
