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
    const size = matchMedia("(max-width: 560px)").matches ? "narrow" : "wide";
    const text = await fetch(`${address}&size=${size}`).then((response) => response.text(), () => "");
    show(new DOMParser().parseFromString(text, "text/html"));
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
    if (now && slider !== document.activeElement) Object.assign(slider, { min: now.min, max: now.max, value: now.value });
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
