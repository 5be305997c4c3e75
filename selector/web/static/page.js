// Conveniences only: every page works without this script.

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

// Choosing the units sets the pickers too, but for those picked by hand or beside a figure that is already answered.
for (const units of document.querySelectorAll("select[name=units]")) {
  const pickers = units.form.querySelectorAll("select[data-us]");
  for (const picker of pickers) picker.addEventListener("change", () => (picker.dataset.picked = "yes"));
  units.addEventListener("change", () => {
    for (const picker of pickers) {
      const field = picker.previousElementSibling;
      const answered = field.value && field.value === field.defaultValue;
      if (!answered && !picker.dataset.picked) picker.value = picker.dataset[units.value || "metric"];
    }
  });
}

for (const button of document.querySelectorAll("button[data-fill]")) {
  button.addEventListener("click", () => {
    const area = document.getElementById(button.dataset.fill);
    if (area.value.trim() && !confirm("Replace the text with the example?")) return;
    area.value = button.dataset.text;
    area.rows = 16;
    area.focus();
  });
}

for (const input of document.querySelectorAll("input[data-megabytes]")) {
  input.addEventListener("change", () => {
    const limit = input.dataset.megabytes;
    input.setCustomValidity(input.files[0]?.size > limit * 1e6 ? `The limit is ${limit} MB.` : "");
    input.reportValidity();
  });
}

// The import's preview follows each choice. Only the newest request counts.
for (const form of document.querySelectorAll("form[data-live]")) {
  let newest = 0;
  form.addEventListener("change", async ({ target }) => {
    if (["file", "pasted", "pages"].includes(target.name)) return;
    const [request, body, answer] = [++newest, new FormData(form), document.getElementById("answer")];
    body.delete("file");
    body.delete("pasted");
    answer.inert = true;
    const text = await fetch(form.action, { method: "POST", body }).then((response) => response.text(), () => "");
    if (request !== newest) return;
    const fresh = new DOMParser().parseFromString(text, "text/html").getElementById("answer");
    fresh?.querySelector(".problem[hidden]")?.removeAttribute("hidden");
    answer.replaceChildren(...(fresh?.childNodes ?? ["The preview could not be renewed. Press “Read again”."]));
    answer.inert = false;
  });
}

// A file that is dropped anywhere on an upload page is chosen.
for (const input of document.querySelectorAll("input[type=file]")) {
  addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    input.files = event.dataTransfer.files;
    input.dispatchEvent(new Event("change"));
    input.form.requestSubmit();
  });
}
