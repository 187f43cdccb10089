// Keeps the page current. Links and forms fetch the next page and swap it in, so that what is typed, the focus and a
// plot's zoom outlast a refit, a file that arrives, and a restart of labfit.

import { arrangeLists } from "./lists.js";
import { clearMessages, say, showProgress } from "./messages.js";
import { drawPlots } from "./plots.js";

export const GONE = "labfit is not running, so nothing was changed. Start it again, and this page carries on.";
const PAUSE = 700; // milliseconds between two looks at the server
const app = () => document.getElementById("app");
const underWay = new Set();
let visits = 0;
let acting = 0; // actions under way, each of which refreshes the page itself

export function enliven() {
  arrangeLists();
  document.dispatchEvent(new Event("page-shown"));
  return drawPlots();
}

async function visit(address, { moved = false, isRecorded = false, sent = null } = {}) {
  const mine = ++visits;
  const response = await fetch(address);
  const next = new DOMParser().parseFromString(await response.text(), "text/html");
  if (mine !== visits) return;
  if (!next.getElementById("app")) return location.assign(address);
  const hash = response.redirected ? "" : new URL(address, location.href).hash;
  const isSameView = new URL(response.url).pathname === location.pathname;
  if (moved && !isRecorded) history.pushState(null, "", response.url + hash);
  else if (response.redirected) history.replaceState(null, "", response.url);
  const restore = remember(moved || response.redirected, sent);
  document.title = next.title;
  next.querySelectorAll("noscript").forEach((each) => each.remove()); // or their pictures would be drawn and fetched
  app().replaceWith(next.getElementById("app"));
  restore(isSameView);
  if (moved) (document.getElementById(hash.slice(1)) ?? document.body).scrollIntoView();
  await enliven();
}

// Returns a function that puts the user's state into the next page. On a move, only [data-lasting] parts keep it.
function remember(moved, sent) {
  const kept = (selector) => [...app().querySelectorAll(selector)].filter((each) => !moved || each.closest("[data-lasting]"));
  const typed = kept(":is(input, select, textarea)[id]").filter((field) => isChanged(field) && !isSent(field, sent));
  const scrolls = kept(".scroll[id]").map((each) => [each.id, each.scrollLeft, each.scrollTop]);
  // Once the open question is answered and gone, the page opens the next.
  const folds = kept("details[id]").filter((fold) => fold.open || !fold.name);
  const focused = document.activeElement;
  return (isSameView) => {
    const twin = (each) => document.getElementById(each.id) ?? {};
    for (const field of typed) Object.assign(twin(field), { value: field.value, checked: field.checked });
    for (const fold of folds) twin(fold).open = fold.open;
    for (const [id, left, top] of scrolls) document.getElementById(id)?.scrollTo(left, top);
    if (focused === document.body || focused.isConnected) return;
    const again = moved && !isSameView ? null : findAgain(focused);
    (again ?? document.getElementById("main")).focus({ preventScroll: true });
    if (again && focused.selectionStart != null) again.setSelectionRange(focused.selectionStart, focused.selectionEnd);
  };
}

function findAgain(element) {
  if (element.id) return document.getElementById(element.id);
  return [...app().querySelectorAll(element.localName)].find((each) => each.textContent === element.textContent);
}

function isChanged(field) {
  if (field.type === "checkbox") return field.checked !== field.defaultChecked;
  if (field.localName !== "select") return field.type !== "file" && field.value !== field.defaultValue;
  return field.selectedIndex !== Math.max(0, [...field.options].findIndex((option) => option.defaultSelected));
}

function isSent(field, form) {
  return Boolean(form) && field.form?.getAttribute("id") === form.getAttribute("id");
}

async function status() {
  const response = await fetch(document.body.dataset.progress);
  if (!response.ok) throw new Error(response.statusText);
  const now = await response.json();
  showProgress(now);
  return now;
}

async function refresh(now, sent = null) {
  const isNewRun = String(now.run) !== app().dataset.run;
  await visit(location.href, { sent });
  if (isNewRun) now.arrivals.forEach((news) => say(news));
}

// Shows what an action answered, waits for the refit, and shows the page as it then is.
export async function conclude(answering, form = null) {
  acting += 1;
  clearMessages();
  try {
    const { messages, download, address } = await answering;
    const failed = messages.some((message) => message.kind === "error");
    if (address) return location.assign(address);
    const dialog = form?.closest("dialog");
    if (dialog && failed) return messages.forEach((message) => say(message, form));
    dialog?.close();
    let now;
    do now = await status();
    while (!now.idle);
    await refresh(now, failed ? null : form);
    for (const message of messages) say(message, message.kind === "error" ? formWithFields(form) : null);
    if (download && !now.failed) Object.assign(document.createElement("a"), { href: download, download: "" }).click();
  } catch (error) {
    form?.closest("dialog")?.close();
    say({ kind: "error", text: error instanceof TypeError ? GONE : error.message });
  } finally {
    acting -= 1;
  }
}

// The form in the page as it now is, if it is still there and has something to correct.
function formWithFields(sent) {
  const form = document.getElementById(sent?.getAttribute("id"));
  return form?.querySelector(".fields, label") ? form : null;
}

function submit(event) {
  const form = event.target;
  if (event.defaultPrevented || "plain" in form.dataset) return;
  event.preventDefault();
  const address = new URL(form.getAttribute("action"), location.href);
  const body = new FormData(form, event.submitter);
  if (form.getAttribute("method") !== "post") {
    address.search = new URLSearchParams(body);
    return go(address.href);
  }
  const request = `${address} ${new URLSearchParams(body)}`;
  if (underWay.has(request)) return; // a double click
  underWay.add(request);
  const sending = fetch(address, { method: "POST", body, headers: { Accept: "application/json" } });
  conclude(sending.then((response) => response.json()), form).finally(() => underWay.delete(request));
}

function go(address) {
  visit(address, { moved: true }).catch(() => say({ kind: "error", text: GONE }));
}

function goBack() {
  if (location.hash === "#main") return;
  visit(location.href, { moved: true, isRecorded: true }).catch(() => say({ kind: "error", text: GONE }));
}

function follow(event) {
  const link = event.target.closest("a[href^='/tab/']:not([download], [target])");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  event.preventDefault();
  go(link.href);
}

async function watch() {
  const stopped = document.getElementById("stopped");
  for (;;) {
    try {
      const now = await status();
      stopped.hidden = true;
      const inUse = acting || document.querySelector("dialog[open]");
      if (now.idle && now.version !== app().dataset.version && !inUse) await refresh(now);
    } catch {
      showProgress({ idle: true });
      stopped.hidden = false;
    }
    await new Promise((resolve) => setTimeout(resolve, PAUSE));
  }
}

export function start() {
  document.addEventListener("submit", submit);
  document.addEventListener("click", follow);
  addEventListener("popstate", goBack);
  enliven();
  watch();
}
