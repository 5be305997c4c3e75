// The editor: which chart is shown, and what follows from a change to it.
import { Booklet } from "./booklet.js";
import { part } from "./dom.js";
import { Fields } from "./fields.js";
import { showNotes } from "./notes.js";
import { Overlay } from "./overlay.js";
import { Server } from "./server.js";
import { showSteps } from "./steps.js";
import { Tools } from "./tools.js";
import { Viewer } from "./viewer.js";

export class Editor {
  chart = undefined; // the one that is shown

  constructor(section, form) {
    this.section = section;
    this.form = form;
    this.booklet = new Booklet(form);
    this.server = new Server(form);
    this.viewer = new Viewer(part("stage"));
    this.overlay = new Overlay(this.viewer);
    this.fields = new Fields(part("fields"), this);
    this.tools = new Tools(this);
    this.viewer.onZoom = () => this.draw();
    this.viewer.onClick = (place, element) => this.#click(place, element);
    this.viewer.onDrag = (element) => this.#drag(element);
  }

  start() {
    const { booklet } = this;
    const state = JSON.parse(this.section.dataset.state);
    booklet.takeState(state);
    this.section.querySelector(".steps").hidden = false;
    let chart = booklet.chartAt(this.form.elements.shown_chart.value) ?? booklet.wanted[0];
    if (!chart && !state.has_pumps && booklet.pages.length) chart = booklet.open(booklet.pages[0]);
    this.show(chart);
  }

  // A field's text counts once the focus has left it.
  finishTyping() {
    if (part("fields").contains(document.activeElement)) document.activeElement.blur();
  }

  show(chart) {
    this.finishTyping();
    this.tools.cancel();
    this.chart = chart;
    this.booklet.dropBlanksBut(chart);
    this.section.querySelector(".bench").hidden = !chart;
    this.#showState();
    if (!chart) return;
    this.form.elements.shown_chart.value = this.booklet.placeOf(chart);
    this.fields.show(chart);
    part("fields").parentElement.scrollTop = 0;
    this.viewer.start(chart.tracing.box);
    this.#showPicture(chart);
  }

  async #showPicture(chart) {
    try {
      const picture = await this.server.picture(chart.tracing);
      if (chart !== this.chart) return;
      this.viewer.setPicture(picture);
    } catch {
      if (chart === this.chart) this.tools.say("The picture of this page could not be fetched. Your corrections are kept.");
      return;
    }
    const next = this.#neighbour(1);
    if (next) this.server.picture(next.tracing);
  }

  #showState() {
    showSteps(this.booklet, this.chart);
    if (this.chart) showNotes(part("notes"), this.booklet, this.chart);
  }

  draw() {
    if (this.chart) this.overlay.draw(this.chart);
  }

  #neighbour(step) {
    const charts = this.booklet.wanted;
    return charts[charts.indexOf(this.chart) + step];
  }

  step(step) {
    const chart = this.#neighbour(step);
    if (chart) this.show(chart);
  }

  // It goes round from the last chart to the first.
  stepToOpen() {
    const charts = this.booklet.wanted;
    const after = charts.indexOf(this.chart) + 1;
    const chart = [...charts.slice(after), ...charts.slice(0, after)].find((each) => this.booklet.needsAnswer(each));
    if (!chart) return;
    this.show(chart);
    if (chart.problems.length) this.fields.focus(chart.problems[0].field);
  }

  jump(place) {
    if (place) this.show(this.booklet.chartAt(place) ?? this.booklet.open(Number(place)));
  }

  // The notes wait for the preview: if they shrank now, the field that is being clicked would move from under the pointer.
  #changed() {
    this.booklet.save();
    this.draw();
    showSteps(this.booklet, this.chart);
  }

  correct(change) {
    const result = this.chart.correct(change);
    this.fields.refresh();
    this.#changed();
    return result;
  }

  // Make a change that adds, removes or renumbers fields.
  rebuild(change) {
    this.tools.cancel();
    const result = this.chart.correct(change);
    this.#rebuilt();
    return result;
  }

  #rebuilt() {
    const hadFocus = part("fields").contains(document.activeElement);
    this.chart.problems = [];
    this.fields.show(this.chart);
    if (hadFocus && document.activeElement === document.body) part("fields").parentElement.focus({ preventScroll: true });
    this.#changed();
  }

  confirm() {
    const { chart } = this;
    if (!chart.tracing.checked) {
      chart.confirm();
      this.#changed();
    }
    this.#showState();
    if (chart.problems.length) this.fields.focus(chart.problems[0].field);
    else this.step(1);
  }

  // A confirmation can be taken back even after "Read again", which the other steps do not outlast.
  undo() {
    const { chart } = this;
    this.tools.cancel();
    if (chart.canUndo) chart.undo();
    else if (chart.tracing.checked) chart.takeBackConfirmation();
    else return;
    this.#rebuilt();
    this.#showState();
  }

  #click(place, element) {
    if (this.tools.isAsking) this.tools.click(place);
    else this.fields.focus(this.overlay.handleOf(element)?.field);
  }

  #drag(element) {
    const handle = this.overlay.handleOf(element);
    if (!handle || this.tools.isAsking) return null;
    this.chart.correct(() => {}); // the whole drag is one step to undo
    const move = (place) => {
      handle.move(place);
      this.draw();
    };
    return { move, drop: () => this.#changed() };
  }

  // Take what a page from the server says. If it is `stale`, the charts have changed since, and another will follow.
  takePreview(page, stale) {
    const state = page.getElementById("editor")?.dataset.state;
    if (!state) return;
    const { booklet } = this;
    const form = page.querySelector("form[data-live]");
    if (booklet.isBehind(form)) {
      this.finishTyping();
      booklet.catchUp(form);
    }
    if (stale) booklet.pages = JSON.parse(state).pages;
    else booklet.takeState(JSON.parse(state));
    if (!booklet.wanted.includes(this.chart)) {
      this.show(booklet.chartAt(this.form.elements.shown_chart.value) ?? booklet.wanted[0]);
    } else if (!stale) {
      this.#showState();
      this.fields.showProblems();
    }
  }
}
