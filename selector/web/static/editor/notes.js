// What the reader says of a chart: its questions, its witnesses and its remarks, in the words of this page.
import { make } from "./dom.js";

// The options of the command line that the editor stands in for: what the page calls each, and what to do instead.
const IN_THE_EDITOR = {
  labels: ["the labels under Curves", "Type each curve's label under Curves."],
  flow_axis: ["the flow axis under Axes", "Set the flow axis under Axes: click two ticks, and type their numbers and the unit."],
  head_axis: ["the head axis under Axes", "Set the head axis under Axes: click two ticks, and type their numbers and the unit."],
  chart: ["the list of charts", "Confirm the chart that you want, and leave out the others."],
  overlay: ["the picture", ""],
};
const DETAILS = ["model", "speed", "diameter", "stages"];

function labelOf(option, value) {
  const label = document.querySelector(`form[data-live] label[for="${CSS.escape(option)}"]`);
  const name = label?.textContent ?? option.replaceAll("_", " ");
  return value ? `“${name}: ${value}”` : `“${name}”`;
}

function inPageWords(text) {
  const plain = text.replace(/(?<![\w-])--([a-z]+(?:-[a-z]+)*)(?: "([^"]*)"| (\d+(?:[-,.]\d+)*))?/g, (_, flag, quoted, number) => {
    const option = flag.replaceAll("-", "_");
    return IN_THE_EDITOR[option]?.[0] ?? labelOf(option, quoted ?? number);
  });
  // A unit or a file's name keeps its case.
  const sentence = plain.replace(/^[a-z]+\b(?![/=²]|\.\w)/, (word) => word[0].toUpperCase() + word.slice(1));
  return /[.?!]$/.test(sentence) ? sentence : `${sentence}.`;
}

function adviceFor({ option }) {
  if (!option) return "Correct it below, or confirm the chart as it is.";
  if (Object.hasOwn(IN_THE_EDITOR, option)) return IN_THE_EDITOR[option][1];
  if (DETAILS.includes(option)) return `Fill in ${labelOf(option)} below.`;
  if (option === "diameter_unit") return `Add the unit to the labels, or give ${labelOf(option)} in the form above for all charts.`;
  if (/units?$/.test(option)) return `Type the unit under Axes, or give ${labelOf(option)} in the form above for all charts.`;
  return `Give ${labelOf(option)} in the form above.`;
}

function section(kind, title, items) {
  if (!items.length) return [];
  const list = make("ul", {}, ...items.map((item) => make("li", {}, ...[item].flat())));
  return [make("div", { className: `notes ${kind}` }, make("h3", {}, title), list)];
}

export function showNotes(container, booklet, chart) {
  const { witnesses, remarks, corrected, method } = chart.tracing;
  const asked = booklet.questionsOf(chart).map((question) => [inPageWords(question.problem), " ", make("b", {}, adviceFor(question))]);
  let basis = `It was ${method}.`;
  if (chart.isByHand) basis = "It is traced by hand.";
  else if (corrected && witnesses.length) basis = `It was ${method}, and corrected by hand. The tests that it passed before no longer hold.`;
  else if (corrected) basis = `It was ${method}, and corrected by hand.`;
  else if (!witnesses.length && chart.storesCurves) basis += " Nothing else on the page confirms it, so look closely.";
  container.replaceChildren(
    make("p", { className: "hint" }, basis),
    ...section("questions", "Needs an answer", asked),
    ...section("refusals", "Cannot be stored as it is", booklet.refusalsOf(chart).map(inPageWords)),
    ...section("witnesses", "What confirms it", corrected ? [] : witnesses.map(inPageWords)),
    ...section("remarks", "What was not used", remarks.map(inPageWords)),
  );
}
