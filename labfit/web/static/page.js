// The pages are plain forms. These scripts add what a form cannot do.

import "./drop.js";
import { start } from "./live.js";
import { clearMessages } from "./messages.js";

const SETTLING_TIME = 350; // milliseconds, so that the arrow keys can pass an option without choosing it
let settling;
const byId = (id) => document.getElementById(id);

// A click on a plotted point asks whether to leave it out, or to keep it.
document.addEventListener("point-picked", ({ detail: { number, x, y } }) => {
  const row = document.querySelector(`[data-point="${number}"]`);
  if (!row) return;
  const dialog = byId("point");
  const form = dialog.querySelector("form");
  const isUsed = row.querySelector("[name=use]").defaultChecked;
  form.reset();
  clearMessages();
  dialog.querySelector("h2").textContent = `Point ${number}`;
  dialog.querySelector("[data-about]").textContent = row.dataset.about;
  const button = dialog.querySelector(".primary");
  Object.assign(button, { name: isUsed ? "was" : "use", value: number, textContent: isUsed ? "Leave it out" : "Keep it" });
  // A point that labfit left out can be left out by hand too, which records the user's reason.
  Object.assign(dialog.querySelector("[data-confirms]"), { value: number, hidden: isUsed });
  dialog.showModal();
  const margin = 16;
  dialog.style.left = `${Math.max(0, Math.min(x + margin, innerWidth - dialog.offsetWidth - margin))}px`;
  dialog.style.top = `${Math.max(0, Math.min(y + margin, innerHeight - dialog.offsetHeight - margin))}px`;
});

document.addEventListener("range-chosen", ({ detail: { low, high } }) => {
  const form = byId("fit-form");
  form.elements.rate_min.value = Number(low.toPrecision(4));
  form.elements.rate_max.value = Number(high.toPrecision(4));
  form.requestSubmit();
});

// A click on a column's letter asks what the column holds.
document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-column]");
  if (!button) return;
  const { column, quantity, unit } = byId("column-form").elements;
  column.value = button.dataset.column;
  quantity.value = button.dataset.quantity;
  unit.value = button.dataset.unit;
  byId("column").querySelector("h2").textContent = `Column “${button.dataset.column}”`;
  offer(quantity);
  byId("column").showModal();
});

// A list with data-hints decides which values another field offers: a quantity its units, a fact its example.
function offer(select) {
  const field = byId(select.dataset.hints);
  const { offers, example } = select.selectedOptions[0]?.dataset ?? {};
  field.list?.replaceChildren(...JSON.parse(offers ?? "[]").map((value) => new Option(value)));
  field.placeholder = example ? `such as ${example}` : "";
}

document.addEventListener("page-shown", () => {
  document.querySelectorAll("[data-hints]").forEach(offer);
  const current = document.querySelector("aside [aria-current]");
  const list = current?.closest(".scroll");
  const isInView = list && Math.abs(current.offsetTop - list.scrollTop - list.clientHeight / 2) < list.clientHeight / 2;
  if (list && !isInView) list.scrollTop = current.offsetTop - list.clientHeight / 2;
});

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-hints]")) offer(target);
  if (!target.matches("[data-at-once]")) return;
  clearTimeout(settling);
  settling = setTimeout(() => byId(target.id)?.form.requestSubmit(), SETTLING_TIME);
});

document.addEventListener("click", ({ target }) => {
  if (target.matches("dialog, [data-close]")) target.closest("dialog").close();
  const opener = target.closest("[data-opens]");
  if (opener) byId(opener.dataset.opens).showModal();
});

document.addEventListener("keydown", (event) => {
  if (event.target.matches("textarea, input:not([type=checkbox]), dialog *")) return;
  if ((event.ctrlKey || event.metaKey) && event.key === "z") byId("undo")?.click();
});

start();
