// Files: their size, and dropping them on a page.
for (const input of document.querySelectorAll("input[data-megabytes]")) {
  input.addEventListener("change", () => {
    const limit = input.dataset.megabytes;
    input.setCustomValidity(input.files[0]?.size > limit * 1e6 ? `The limit is ${limit} MB.` : "");
    input.reportValidity();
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
