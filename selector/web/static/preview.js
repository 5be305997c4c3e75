// The import's preview follows each change of its form. One request is under way at a time, as a booklet takes a while.
// The form gets a "previewed" event with the page that came back, which is `stale` if the form has changed since.

const PAUSE_MS = 200; // so that a run of changes makes one request

function follow(form) {
  const answer = document.getElementById("answer");
  const hasEditor = Boolean(document.getElementById("editor"));
  let timer;
  let busy = false;
  let stale = false;

  async function renew() {
    if (busy) return;
    busy = true;
    while (stale) {
      stale = false;
      const page = await fetchPreview(form);
      if (page) form.dispatchEvent(new CustomEvent("previewed", { detail: { page, stale } }));
      if (!stale) show(page);
    }
    busy = false;
  }

  function show(page) {
    const fresh = page?.getElementById("answer");
    answer.inert = false;
    if (!fresh) {
      answer.innerHTML = '<p class="card problem">The preview could not be renewed. Check that the server runs, and press “Read again”.</p>';
      return;
    }
    fresh.querySelector(".problem[hidden]")?.removeAttribute("hidden");
    const file = fresh.querySelector("[name=data]");
    if (file) file.value = form.elements.data.value; // the server does not send it back
    answer.replaceChildren(...fresh.childNodes);
    showProblems(form, page);
  }

  form.addEventListener("change", ({ target }) => {
    if (["file", "pasted"].includes(target.name)) return;
    if (target.name === "pages" && !hasEditor) return;
    stale = true;
    answer.inert = true;
    clearTimeout(timer);
    timer = setTimeout(renew, PAUSE_MS);
  });
  // "Read again" does the same work.
  addEventListener("submit", (event) => event.defaultPrevented || clearTimeout(timer));
}

async function fetchPreview(form) {
  const body = new FormData(form);
  body.delete("file");
  body.delete("pasted");
  try {
    const response = await fetch(`${form.action}?live=1`, { method: "POST", body });
    return new DOMParser().parseFromString(await response.text(), "text/html");
  } catch {
    return null;
  }
}

function showProblems(form, page) {
  for (const problem of form.querySelectorAll(".problem[id]")) {
    problem.textContent = page.getElementById(problem.id)?.textContent ?? "";
    const field = document.getElementById(problem.id.replace(/-problem$/, ""));
    if (problem.textContent) {
      field?.setAttribute("aria-invalid", "true");
      problem.closest("details")?.setAttribute("open", "");
    } else {
      field?.removeAttribute("aria-invalid");
    }
  }
}

for (const form of document.querySelectorAll("form[data-live]")) follow(form);
