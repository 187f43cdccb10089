// The outcome of an action, a new file, and the progress of long work.

const SHOWN_FOR = 8000; // milliseconds; an error stays until it is closed or the next action starts
const tray = document.getElementById("messages");

// A message floats over the page, unless it is about a form: a refusal belongs beside the field that was refused.
export function say({ kind, text, url, details }, form = null) {
  const message = document.getElementById("message").content.firstElementChild.cloneNode(true);
  message.classList.add(kind);
  message.role = kind === "error" ? "alert" : "status";
  const body = document.createElement(url ? "a" : "span");
  body.textContent = text;
  if (url) body.href = url;
  if (details) body.append(Object.assign(document.createElement("pre"), { textContent: details }));
  message.prepend(body);
  (form ?? tray).append(message);
  if (form) message.scrollIntoView({ block: "nearest" });
  if (kind !== "error") setTimeout(() => message.remove(), SHOWN_FOR);
}

export function clearMessages() {
  document.querySelectorAll(".message").forEach((message) => message.remove());
}

export function showProgress({ idle, stage, done, total }) {
  document.getElementById("busy").hidden = idle;
  if (idle) return;
  for (const busy of document.querySelectorAll("#busy, [data-busy]")) {
    busy.querySelector("span").textContent = total ? `${stage} ${done} of ${total}` : stage;
    const bar = busy.querySelector("progress");
    if (total) bar.value = done / total;
    else bar.removeAttribute("value");
  }
}

document.addEventListener("click", ({ target }) => target.closest(".message :is(button, a)")?.parentElement.remove());
