// Hides the rows that the form rules out, and keeps the form's state in the URL.
"use strict";

const form = document.getElementById("filters");
const controls = [...form.elements].filter((control) => control.name);
const groups = [...document.querySelectorAll("[data-group]")];
const rows = [...document.querySelectorAll("[data-row]")].map((element) => {
  const { words = "", clauses = "" } = element.dataset;
  const heading = element.querySelector("th") ?? element;
  return {
    element,
    text: `${heading.textContent} ${words} ${clauses}`.toLowerCase(),
    clauses: clauses.split("|"),
    verdicts: [...element.querySelectorAll("td")].map((cell) => cell.dataset.verdict.split(" ")),
  };
});

function covers(wanted, clause) {
  return clause === wanted || clause.startsWith(`${wanted} `) || clause.startsWith(`${wanted}.`);
}

function hasVerdict(row, wish) {
  const cells = wish.validator ? [row.verdicts[wish.validator]] : row.verdicts;
  return cells.some((verdicts) => (wish.verdict ? verdicts.includes(wish.verdict) : verdicts[0]));
}

function matches(row, wish, terms) {
  const data = row.element.dataset;
  return (
    terms.every((term) => row.text.includes(term)) &&
    (!wish.topic || data.topic === wish.topic) &&
    (!wish.level || data.level === wish.level) &&
    (!wish.clause || row.clauses.some((clause) => covers(wish.clause, clause))) &&
    (!wish.disagree || "disagree" in data) &&
    (!(wish.validator || wish.verdict) || hasVerdict(row, wish))
  );
}

function chosen() {
  return [...new FormData(form)].filter(([, value]) => value);
}

function filter() {
  const wish = Object.fromEntries(chosen());
  const terms = (wish.q ?? "").toLowerCase().replace(/\brfc(?=\d)/g, "rfc ").split(/[\s,]+/);
  let shown = 0;
  for (const row of rows) {
    const visible = matches(row, wish, terms);
    row.element.toggleAttribute("hidden", !visible);
    shown += visible;
  }
  for (const group of groups) group.hidden = !group.querySelector("[data-row]:not([hidden])");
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
