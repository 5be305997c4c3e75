// The switches for units and frequency. A cookie remembers them; an answer is shown again in the new ones.
const form = document.getElementById("query");
const pickers = document.querySelectorAll("#query select[data-us]");
for (const picker of pickers) picker.addEventListener("change", () => (picker.dataset.picked = "yes"));

// A figure that was just typed takes the new unit. One that is answered, or has a unit picked by hand, keeps its size.
function relabel(system) {
  for (const picker of pickers) {
    const field = picker.previousElementSibling;
    const answered = field.value && field.value === field.defaultValue;
    if (!answered && !picker.dataset.picked) picker.value = picker.dataset[system];
  }
  for (const label of document.querySelectorAll("#query small[data-us]")) {
    const field = label.parentElement.control;
    if (/\d/.test(field.value) && !/[a-df-z'"°′″’”℃]/i.test(field.value)) field.value += ` ${label.textContent}`;
    label.textContent = label.dataset[system];
  }
}

for (const select of document.querySelectorAll(".switches select")) {
  const was = select.value;
  select.addEventListener("change", () => {
    document.cookie = `${select.name}=${select.value}; path=/; max-age=315360000; samesite=strict`;
    if (select.name === "units") {
      select.options[0].value = "metric";
      relabel(select.value);
    }
    if (!form?.hasAttribute("data-answered")) return;
    const query = new URLSearchParams(new FormData(form));
    for (const [name, value] of new URLSearchParams(location.search)) {
      if (["compare", "sort"].includes(name)) query.append(name, value);
    }
    if (select.name === "units") Object.entries({ page: location.pathname, was }).forEach((entry) => query.set(...entry));
    location.assign(`${select.name === "units" ? "/switch" : location.pathname}?${query}`);
  });
}
