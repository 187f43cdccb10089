// Sorts, filters and searches each [data-list], whose [data-row]s carry their values as data attributes.

const CONTROLS = "[type=search], [data-filter], [data-sort-by]";
const orders = new Map(); // by a list's id: the chosen key and direction
const choices = new Map(); // by a control's id, so that a list is as it was left when the user comes back to it
const collator = new Intl.Collator(undefined, { numeric: true });

export function arrangeLists() {
  for (const list of document.querySelectorAll("[data-list]")) {
    for (const control of list.querySelectorAll(CONTROLS)) {
      control.value = choices.get(control.id) ?? control.value;
      if (control.selectedIndex === -1) control.value = "";
    }
    arrange(list);
  }
}

function arrange(list) {
  const rows = [...list.querySelectorAll("[data-row]")];
  const words = (list.querySelector("[type=search]")?.value ?? "").toLowerCase().split(/\s+/);
  const filters = [...list.querySelectorAll("select[data-filter]")].filter((select) => select.value);
  for (const row of rows) {
    const text = `${row.textContent} ${row.dataset.file ?? ""}`.toLowerCase();
    const passes = filters.every((select) => row.dataset[select.dataset.filter] === select.value);
    row.hidden = !(passes && words.every((word) => text.includes(word)));
  }
  const shown = rows.filter((row) => !row.hidden).length;
  const count = list.querySelector("[data-count]");
  if (count) count.textContent = shown < rows.length ? `${shown} of ${rows.length} match.` : "";
  if (orders.has(list.id)) sort(list, rows, orders.get(list.id));
}

// A key is a data attribute of the rows, or one of their data-values. Rows without it come last.
function sort(list, rows, { key, sign }) {
  const values = new Map(rows.map((row) => [row, row.dataset[key] ?? JSON.parse(row.dataset.values)[key]]));
  const compare = (a, b) => (typeof a === "number" ? a - b : collator.compare(a, b));
  const known = rows.filter((row) => values.get(row) !== undefined);
  known.sort((a, b) => sign * compare(values.get(a), values.get(b)));
  rows[0]?.parentElement.prepend(...known);
  for (const button of list.querySelectorAll("[data-sort]")) {
    const direction = sign > 0 ? "ascending" : "descending";
    button.parentElement.ariaSort = button.dataset.sort === key ? direction : null;
  }
}

document.addEventListener("input", ({ target }) => {
  const list = target.closest("[data-list]");
  if (!list || !target.matches(CONTROLS)) return;
  choices.set(target.id, target.value);
  if (target.matches("[data-sort-by]")) orders.set(list.id, { key: target.value || "rank", sign: target.value ? -1 : 1 });
  arrange(list);
});

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-sort]");
  if (!button) return;
  const list = button.closest("[data-list]");
  const before = orders.get(list.id);
  const first = "descending" in button.dataset ? -1 : 1;
  orders.set(list.id, { key: button.dataset.sort, sign: before?.key === button.dataset.sort ? -before.sign : first });
  for (const select of list.querySelectorAll("[data-sort-by]")) choices.set(select.id, (select.value = ""));
  arrange(list);
});

// Enter in a search box must not send the form that the list is in.
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.type === "search") event.preventDefault();
});

// The list of samples is one stop for the Tab key, and the arrows move within it.
document.addEventListener("keydown", (event) => {
  const list = event.target.closest("aside");
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!list || !step) return;
  event.preventDefault();
  const stops = [...list.querySelectorAll("[type=search], [data-row]:not([hidden]) :is(a, input)")];
  stops[stops.indexOf(event.target) + step]?.focus();
});
