// Files: their size, the preview of an import, and dropping them on a page.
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

for (const input of document.querySelectorAll("input[data-submits]")) {
  input.addEventListener("input", () => input.form.requestSubmit());
}
