// The bar above the chart: where one is in the booklet, and how far the checking has got.
import { make, part } from "./dom.js";

function stateOf(booklet, chart) {
  if (chart.problems.length) return "▲ a value to mend";
  if (booklet.needsAnswer(chart)) return "▲ needs an answer";
  if (chart.isBlank) return "nothing traced yet";
  if (chart.isLeftOut) return "left out";
  if (chart.tracing.checked) return "✓ confirmed";
  if (chart.tracing.corrected) return "corrected, not confirmed";
  return "not confirmed";
}

function nameOf(booklet, chart) {
  const { page, details } = chart.tracing;
  const siblings = booklet.chartsOn(page);
  const words = [];
  if (page) words.push(`Page ${page}`);
  if (siblings.length > 1) words.push(`${page ? "chart" : "Chart"} ${siblings.indexOf(chart) + 1}`);
  if (details.model) words.push(details.model);
  return words.join(", ") || "The chart";
}

function counted(count, one, several) {
  return count === 1 ? `1 ${one}` : `${count} ${several}`;
}

function tally(booklet) {
  const charts = booklet.wanted.filter((chart) => !chart.isBlank);
  const open = charts.filter((chart) => booklet.needsAnswer(chart));
  const sentences = [];
  if (charts.length) sentences.push(`${charts.filter((chart) => chart.tracing.checked).length} of ${charts.length} confirmed.`);
  else sentences.push("No chart was found. Open a page to trace one by hand.");
  if (open.length) sentences.push(`${counted(open.length, "needs", "need")} an answer.`);
  if (booklet.unwanted.length) sentences.push(`${counted(booklet.unwanted.length, "more is", "more are")} outside “Pages”, and will not be stored.`);
  else if (charts.length === 1 && !open.length && !charts[0].tracing.checked) sentences.push("Confirming the import says that you have checked it.");
  return sentences.join(" ");
}

// The value of a chart's option is its place; that of a page without one is the page's number.
function jumpOptions(booklet, shown) {
  const charts = booklet.wanted.map((chart) => new Option(`${nameOf(booklet, chart)} · ${stateOf(booklet, chart)}`, booklet.placeOf(chart)));
  const pages = booklet.pagesWithoutChart.map((page) => new Option(page ? `Page ${page}` : "The picture", page));
  const options = shown ? charts : [new Option("Open a page…", ""), ...charts];
  if (pages.length) options.push(make("optgroup", { label: "No chart found: trace by hand" }, ...pages));
  return options;
}

export function showSteps(booklet, shown) {
  const charts = booklet.wanted;
  const number = charts.indexOf(shown);
  part("title").textContent = shown && charts.length > 1 ? `Check the charts: ${number + 1} of ${charts.length}` : "Check the chart";
  part("tally").textContent = tally(booklet);

  // An open list would close if it were filled again.
  const jump = part("jump");
  const fresh = make("select", {}, ...jumpOptions(booklet, shown));
  if (fresh.innerHTML !== jump.innerHTML) jump.replaceChildren(...fresh.children);
  jump.value = shown ? booklet.placeOf(shown) : "";
  jump.hidden = jump.length < 2;

  for (const name of ["previous", "next", "next-open"]) part(name).hidden = charts.length < 2;
  part("previous").disabled = number <= 0;
  part("next").disabled = number === charts.length - 1;
  part("next-open").disabled = !charts.some((chart) => booklet.needsAnswer(chart));
  part("confirm").parentElement.hidden = !shown;
  if (!shown) return;
  part("undo").disabled = !shown.canUndo && !shown.tracing.checked;
  part("leave-out").disabled = shown.isLeftOut || !shown.tracing.curves.length;
  part("confirm").disabled = shown.isBlank;
}
