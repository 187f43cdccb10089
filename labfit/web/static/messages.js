// What floats over the page: the outcome of an action, a new file, and the progress of long work.

const SHOWN_FOR = 8000; // milliseconds; an error stays until it is closed or the next action starts
const tray = document.getElementById("messages");
const busy = document.getElementById("busy");

export function say({ kind, text, url, details }) {
  const message = document.getElementById("message").content.firstElementChild.cloneNode(true);
  message.classList.add(kind);
  message.role = kind === "error" ? "alert" : "status";
  const body = document.createElement(url ? "a" : "span");
  body.textContent = text;
  if (url) body.href = url;
  if (details) body.append(Object.assign(document.createElement("pre"), { textContent: details }));
  message.prepend(body);
  tray.append(message);
  if (kind !== "error") setTimeout(() => message.remove(), SHOWN_FOR);
}

export function clearMessages() {
  tray.replaceChildren();
}

export function showProgress({ idle, stage, done, total }) {
  busy.hidden = idle;
  if (idle) return;
  busy.querySelector("span").textContent = total ? `${stage} ${done} of ${total}` : stage;
  const bar = busy.querySelector("progress");
  if (total) bar.value = done / total;
  else bar.removeAttribute("value");
}

tray.addEventListener("click", ({ target }) => target.closest("button, a")?.parentElement.remove());
