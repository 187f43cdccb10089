// Sorts, filters and searches each [data-list], whose [data-row]s carry their values as data attributes.

const orders = new Map(); // by a list's id: the chosen column and direction
const collator = new Intl.Collator(undefined, { numeric: true });

export function arrangeLists() {
  document.querySelectorAll("[data-list]").forEach(arrange);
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
  const none = list.querySelector("[data-none]");
  if (none) none.hidden = rows.some((row) => !row.hidden);
  if (orders.has(list.id)) sort(list, rows, orders.get(list.id));
}

function sort(list, rows, { key, sign }) {
  rows.sort((a, b) => sign * collator.compare(a.dataset[key], b.dataset[key]));
  rows[0]?.parentElement.append(...rows);
  for (const button of list.querySelectorAll("[data-sort]")) {
    const direction = sign > 0 ? "ascending" : "descending";
    button.parentElement.ariaSort = button.dataset.sort === key ? direction : null;
  }
}

document.addEventListener("input", ({ target }) => {
  if (target.matches("[data-list] :is([type=search], [data-filter])")) arrange(target.closest("[data-list]"));
});

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-sort]");
  if (!button) return;
  const list = button.closest("[data-list]");
  const before = orders.get(list.id);
  const first = "descending" in button.dataset ? -1 : 1;
  orders.set(list.id, { key: button.dataset.sort, sign: before?.key === button.dataset.sort ? -before.sign : first });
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
