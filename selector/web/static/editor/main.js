// The chart editor of the import page: its buttons and keys, and the guards against leaving work behind.
import { part } from "./dom.js";
import { Editor } from "./editor.js";
import { ZOOM_STEP } from "./viewer.js";

const section = document.getElementById("editor");
const form = document.querySelector("form[data-live]");
const editor = new Editor(section, form);
const { booklet, tools, viewer } = editor;

const BUTTONS = {
  previous: () => editor.step(-1),
  next: () => editor.step(1),
  "next-open": () => editor.stepToOpen(),
  undo: () => editor.undo(),
  "leave-out": () => editor.rebuild(() => editor.chart.leaveOut()),
  confirm: () => editor.confirm(),
  another: () => editor.show(booklet.open(editor.chart.tracing.page)),
  trace: () => tools.traceLine(),
  draw: () => tools.drawLine(),
  mark: () => tools.addMark(part("mark-quantity").value),
  cancel: () => tools.cancel(),
  "zoom-in": () => viewer.zoom(ZOOM_STEP),
  "zoom-out": () => viewer.zoom(1 / ZOOM_STEP),
  fit: () => viewer.fit(),
  "whole-page": () => viewer.showWholePage(),
};
for (const [name, action] of Object.entries(BUTTONS)) part(name).addEventListener("click", action);
part("jump").addEventListener("change", ({ target }) => editor.jump(target.value));

section.addEventListener("keydown", (event) => {
  if (event.key === "Escape") return tools.cancel();
  if (!editor.chart || event.target.matches("input, select")) return;
  const withControl = event.ctrlKey || event.metaKey;
  if (event.key === "PageDown" && !withControl) editor.step(1);
  else if (event.key === "PageUp" && !withControl) editor.step(-1);
  else if (event.key === "z" && withControl) editor.undo();
  else return;
  event.preventDefault();
  part("stage").focus({ preventScroll: true }); // what had the focus may be gone
});

form.addEventListener("previewed", ({ detail }) => editor.takePreview(detail.page, detail.stale));

// The work exists only in this page until the import is confirmed.
const hasWork = () => booklet.charts.some((chart) => chart.isUsers);
let submitted = false;
document.addEventListener("submit", (event) => {
  const replacesFile = event.target === form && (form.elements.file.files.length || form.elements.pasted.value.trim());
  if (replacesFile && hasWork() && !confirm("Another file takes the place of this one, and of your work on its charts. Go on?")) {
    event.preventDefault();
    form.elements.file.value = "";
    form.elements.pasted.value = "";
  }
  submitted = !event.defaultPrevented;
});
addEventListener("beforeunload", (event) => {
  if (hasWork() && !submitted) event.preventDefault();
  submitted = false;
});

editor.start();
