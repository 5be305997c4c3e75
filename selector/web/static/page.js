// Conveniences only: every page works without these scripts.
import "./preview.js";
import "./readout.js";
import "./switches.js";
import "./uploads.js";
import "./workbench.js";

// Keep shared addresses short: leave out empty fields, and the unit pickers beside them.
for (const form of document.querySelectorAll("form[data-tidy]")) {
  form.addEventListener("formdata", ({ formData }) => {
    const empty = [...formData].filter(([name, value]) => !value.trim() && name !== "flow");
    for (const [name] of empty) {
      formData.delete(name);
      formData.delete(`${name}_in`);
    }
  });
}

// Back shows the form of that answer, and not what was typed over it on the way to the next.
addEventListener("pageshow", ({ persisted }) => {
  if (persisted) document.querySelector("form[data-answered]:not([data-follows])")?.reset();
});

document.addEventListener("click", (event) => {
  const question = event.target.closest("[data-confirm]")?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});
