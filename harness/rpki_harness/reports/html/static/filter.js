// Hides the rows of the matrix that the form rules out, and keeps the form's state in the URL.
"use strict";

const form = document.getElementById("filters");
const controls = [...form.elements].filter((control) => control.name);
const rows = [...document.querySelectorAll(".matrix tbody tr")].map((element) => ({
  element,
  text: `${element.cells[0].textContent} ${element.dataset.clauses}`.toLowerCase(),
  clauses: element.dataset.clauses.split("|"),
  verdicts: [...element.cells].slice(1).map((cell) => cell.dataset.verdict.split(" ")),
}));

function covers(wanted, clause) {
  return clause === wanted || clause.startsWith(`${wanted} `) || clause.startsWith(`${wanted}.`);
}

function matches(row, wish, terms) {
  const data = row.element.dataset;
  const cells = wish.validator ? [row.verdicts[wish.validator]] : row.verdicts;
  return (
    terms.every((term) => row.text.includes(term)) &&
    (!wish.topic || data.topic === wish.topic) &&
    (!wish.level || data.level === wish.level) &&
    (!wish.clause || row.clauses.some((clause) => covers(wish.clause, clause))) &&
    (!wish.disagree || "disagree" in data) &&
    cells.some((verdicts) => (wish.verdict ? verdicts.includes(wish.verdict) : verdicts[0]))
  );
}

function chosen() {
  return [...new FormData(form)].filter(([, value]) => value);
}

function filter() {
  const wish = Object.fromEntries(chosen());
  const terms = (wish.q ?? "").toLowerCase().split(/\s+/);
  let shown = 0;
  for (const row of rows) {
    const visible = matches(row, wish, terms);
    row.element.toggleAttribute("hidden", !visible);
    shown += visible;
  }
  document.getElementById("shown").value = `${shown} of ${rows.length} shown`;
  document.getElementById("nothing").hidden = shown > 0;
}

function update() {
  filter();
  const url = new URL(location.href);
  url.search = new URLSearchParams(chosen());
  history.replaceState(null, "", url);
}

function restore() {
  const query = new URLSearchParams(location.search);
  for (const control of controls) {
    if (control.type === "checkbox") control.checked = query.has(control.name);
    else control.value = query.get(control.name) ?? "";
    if (control.selectedIndex === -1) control.value = "";
  }
  filter();
}

form.addEventListener("input", update);
form.addEventListener("change", update);
form.addEventListener("submit", (event) => event.preventDefault());
// The controls are reset only after this event.
form.addEventListener("reset", () => setTimeout(update));
document.addEventListener("keydown", (event) => {
  if (event.key === "/" && !event.ctrlKey && !event.metaKey && !event.target.matches("input")) {
    event.preventDefault();
    form.elements.q.focus();
  }
});
window.addEventListener("pageshow", restore);
form.hidden = false;
restore();
