// A chart's figures under the pointer, or at a cursor that the arrow keys move. The server has worked them out.
const KEYS = { ArrowLeft: -1, ArrowRight: 1, PageDown: -10, PageUp: 10, Home: -Infinity, End: Infinity };

function shape(name, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  return element;
}

function chartOf(target) {
  const charts = target.closest?.(".plot")?.querySelectorAll("svg[data-read-out]") ?? [];
  const svg = [...charts].find((each) => each.getBoundingClientRect().width);
  if (svg) svg.figures ??= JSON.parse(svg.dataset.readOut);
  return svg;
}

function readOut(svg, wanted) {
  const { box: [left, top, width, height], name, unit, steps, lines } = svg.figures;
  const step = (svg.step = Math.min(Math.max(Math.round(wanted), 0), steps.length - 1));
  const x = left + (width * step) / (steps.length - 1);
  const known = lines.filter((line) => line.values[step] !== null);
  const dots = known.filter((line) => line.heights[step] !== null).map((line) => shape("circle", { cx: x, cy: line.heights[step], r: 2.4, fill: line.colour }));
  svg.cursor ??= svg.appendChild(shape("g", {}));
  svg.cursor.replaceChildren(shape("path", { d: `M${x} ${top}v${height}`, stroke: "#1d2730", "stroke-width": 0.5 }), ...dots);
  const words = [[name, steps[step], unit], ...known.map((line) => [line.name, Number(line.values[step].toPrecision(3)), line.unit])];
  svg.closest("figure").querySelector(".read-out").textContent = words.map((parts) => parts.join("\u00a0")).join(" · ");
}

for (const type of ["pointermove", "pointerdown"]) {
  document.addEventListener(type, ({ target, clientX, clientY }) => {
    const svg = chartOf(target);
    if (!svg) return;
    const { box: [left, , width], steps } = svg.figures;
    const { x } = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse());
    readOut(svg, ((x - left) / width) * (steps.length - 1));
  });
}

document.addEventListener("keydown", (event) => {
  const svg = chartOf(event.target);
  if (!svg || !(event.key in KEYS) || event.altKey) return;
  event.preventDefault();
  readOut(svg, (svg.step ?? (svg.figures.steps.length - 1) / 2) + KEYS[event.key]);
});
