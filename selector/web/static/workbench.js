// The workbench follows each change. One request runs at a time, and the newest state is always sent last.
const form = document.querySelector("form[data-follows]");
let [running, stale, typing] = [false, false, null];

async function follow() {
  stale = true;
  if (running) return;
  running = true;
  while (stale) {
    stale = false;
    const address = `${form.action}?${new URLSearchParams(new FormData(form))}`;
    const sent = [...form.querySelectorAll(".joined input")].map((field) => [field, field.value]);
    const size = matchMedia("(max-width: 560px)").matches ? "narrow" : "wide";
    const text = await fetch(`${address}&size=${size}`).then((response) => response.text(), () => "");
    show(new DOMParser().parseFromString(text, "text/html"));
    // A figure that is answered keeps its size when the units are switched.
    for (const [field, value] of sent) if (form.hasAttribute("data-answered")) field.setAttribute("value", value);
    history.replaceState(null, "", address);
  }
  running = false;
  document.getElementById("answer").inert = Boolean(typing);
}

function show(fresh) {
  const answer = fresh.getElementById("answer");
  const trouble = fresh.querySelector(".problem")?.textContent ?? "The server did not answer. Press “Update”.";
  document.getElementById("answer").replaceChildren(...(answer?.childNodes ?? [trouble]));
  form.toggleAttribute("data-answered", Boolean(fresh.querySelector("[data-answered]")));
  for (const problem of form.querySelectorAll(".problem")) {
    problem.textContent = fresh.getElementById(problem.id)?.textContent ?? "";
    const field = document.getElementById(problem.id.replace(/-problem$/, ""));
    if (problem.textContent) problem.closest("details")?.setAttribute("open", "");
    if (field) field.ariaInvalid = problem.textContent ? "true" : null;
  }
  for (const slider of form.querySelectorAll("[data-sets]")) {
    const now = fresh.getElementById(slider.id);
    if (!form.hasAttribute("data-answered") || slider === document.activeElement) continue;
    Object.assign(slider, { hidden: now.hidden, min: now.min, max: now.max, step: now.step, value: now.value });
    slider.dataset.unit = now.dataset.unit ?? "";
  }
}

form?.addEventListener("input", ({ target }) => {
  const { sets, unit } = target.dataset;
  if (sets) form.elements[sets].value = target.value;
  if (unit) form.elements[`${sets}_in`].value = unit;
  // A speed is either given or solved for.
  if ((sets ?? target.name) === "speed" && target.value) form.elements.vfd.checked = false;
  if (target.name === "vfd" && target.checked) form.elements.speed.value = "";
  clearTimeout(typing);
  document.getElementById("answer").inert = true; // its links are those of the pump before
  typing = setTimeout(() => ((typing = null), follow()), ["text", "textarea"].includes(target.type) ? 350 : 0);
});
