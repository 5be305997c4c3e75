// All the charts of an upload. They travel in hidden fields of the form, as the server keeps nothing.
import { Chart } from "./chart.js";

const WHAT_WAS_READ = ["traced_pages", "traced_units"];

export class Booklet {
  pages = []; // those that the import takes; the charts of the others are only carried along
  #refusals = [];
  #answered = []; // the options of the form that give a detail of every chart

  constructor(form) {
    this.fields = form.elements;
    this.charts = JSON.parse(this.fields.tracings.value).map((tracing) => new Chart(tracing));
  }

  get #sent() {
    return this.charts.filter((chart) => !chart.isBlank);
  }

  // Those that one steps through.
  get wanted() {
    return this.charts.filter((chart) => this.pages.includes(chart.tracing.page));
  }

  get unwanted() {
    return this.#sent.filter((chart) => !this.pages.includes(chart.tracing.page));
  }

  get pagesWithoutChart() {
    return this.pages.filter((page) => !this.chartsOn(page).length);
  }

  chartsOn(page) {
    return this.charts.filter((chart) => chart.tracing.page === page);
  }

  // Return why the import cannot store what is on a chart's page.
  refusalsOf(chart) {
    if (!chart.storesCurves) return [];
    return this.#refusals.filter(({ page }) => page === chart.tracing.page).map(({ message }) => message);
  }

  questionsOf(chart) {
    if (chart.isUsers) return [];
    return chart.tracing.questions.filter(({ option }) => !this.#answered.includes(option));
  }

  needsAnswer(chart) {
    if (chart.problems.length) return true;
    if (chart.isBlank) return false;
    if (this.refusalsOf(chart).length || this.questionsOf(chart).length) return true;
    return !chart.isUsers && !chart.storesCurves;
  }

  // Return a blank chart on a page, to be traced by hand.
  open(page) {
    const chart = Chart.blank(page, this.chartsOn(page)[0]?.tracing.turn);
    this.charts.push(chart);
    this.#sort();
    return chart;
  }

  dropBlanksBut(shown) {
    this.charts = this.charts.filter((chart) => chart === shown || !chart.isBlank);
  }

  #sort() {
    this.charts.sort((a, b) => a.tracing.page - b.tracing.page);
  }

  #write() {
    this.fields.tracings.value = JSON.stringify(this.#sent.map((chart) => chart.tracing));
  }

  // Put the charts into the form, whose preview then follows.
  save() {
    this.#write();
    this.fields.tracings.dispatchEvent(new Event("change", { bubbles: true }));
  }

  // Take what the server says of the charts as they were last saved.
  takeState({ pages, problems, refusals, answered }) {
    this.pages = pages;
    this.#refusals = refusals;
    this.#answered = answered;
    for (const [number, chart] of this.#sent.entries()) {
      chart.problems = problems.filter((each) => each.chart === number);
      chart.wasChanged = false;
    }
  }

  // Say whether the server has read pages to make this form, so that it may have other charts.
  isBehind(form) {
    return WHAT_WAS_READ.some((name) => form.elements[name].value !== this.fields[name].value);
  }

  // Take the charts of the server's form, but keep each that the user has worked on, if only while it was being read.
  catchUp(form) {
    const own = new Set(this.charts.filter((chart) => chart.isUsers || chart.wasChanged || chart.isBlank));
    const charts = JSON.parse(form.elements.tracings.value).map((tracing) => {
      const chart = [...own].find((each) => hasBox(each, tracing)) ?? [...own].find((each) => covers(each, tracing));
      own.delete(chart);
      return chart ?? new Chart(tracing);
    });
    this.charts = [...charts, ...own];
    this.#sort();
    this.#write();
    for (const name of WHAT_WAS_READ) this.fields[name].value = form.elements[name].value;
  }

  // Where a chart is, in a way that outlasts a new reading: its page, and its number on that page.
  placeOf(chart) {
    return `${chart.tracing.page}:${this.chartsOn(chart.tracing.page).indexOf(chart)}`;
  }

  chartAt(place) {
    return this.wanted.find((chart) => this.placeOf(chart) === place);
  }
}

function hasBox(chart, { page, box }) {
  return !chart.isBlank && chart.tracing.page === page && String(chart.tracing.box) === String(box);
}

function covers(chart, { page, box }) {
  const [left, top, right, bottom] = chart.tracing.box;
  const [x, y] = [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
  return !chart.isByHand && chart.tracing.page === page && left <= x && x <= right && top <= y && y <= bottom;
}
