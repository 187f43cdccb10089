"use strict";
// The pages are plain forms. This adds what a form cannot do: dropping folders, progress, and a filter.

const GONE = "labfit is not answering. Start it again with “labfit serve”.";
const uploader = document.getElementById("uploader");

function refuse(text) {
  const notice = uploader.querySelector("[role=alert]");
  notice.textContent = text;
  notice.hidden = false;
  uploader.querySelector("label").hidden = true;
  notice.scrollIntoView({ block: "center" });
}

// `files` are [path, File] pairs.
function send(files) {
  const { action, home, megabytes, files: most } = uploader.dataset;
  files = files.filter(([path]) => !/(^|\/)(\.|~\$)/.test(path));
  if (files.length > most || files.reduce((sum, [, file]) => sum + file.size, 0) > megabytes * 1e6) {
    return refuse(`That is more than the limit of ${megabytes} MB and ${most} files at a time. Drop it in parts.`);
  }
  const form = new FormData();
  for (const [path, file] of files) form.append("files", file, path);
  const bar = uploader.querySelector("progress");
  bar.parentElement.hidden = false;
  const request = new XMLHttpRequest(); // fetch reports no progress of an upload
  request.upload.onprogress = (event) => (bar.value = event.loaded / event.total);
  request.onerror = () => refuse(`The files could not be sent. One may be open in another program, or else ${GONE}`);
  request.onload = () => {
    if (request.status === 204) location.assign(home);
    else refuse(request.response?.getElementById("reason")?.textContent ?? GONE);
  };
  request.open("POST", action);
  request.responseType = "document";
  request.setRequestHeader("Prefer", "return=minimal");
  request.send(form);
}

async function walk(entry) {
  if (entry.isFile) return [[entry.fullPath.slice(1), await new Promise((...ends) => entry.file(...ends))]];
  const reader = entry.createReader();
  const found = [];
  for (let batch; (batch = await new Promise((...ends) => reader.readEntries(...ends))).length; ) {
    for (const child of batch) if (!child.name.startsWith(".")) found.push(...(await walk(child)));
  }
  return found;
}

// Everywhere, since a browser's own answer to a dropped file is to leave the page.
addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.toggle("dragging", Boolean(uploader));
});
addEventListener("dragleave", (event) => event.relatedTarget || document.body.classList.remove("dragging"));
addEventListener("drop", async (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.remove("dragging");
  if (!uploader) return;
  const dropped = [...event.dataTransfer.items].filter((item) => item.kind === "file").map((item) => {
    const entry = item.webkitGetAsEntry();
    return entry ? walk(entry) : [[item.getAsFile().name, item.getAsFile()]];
  });
  try {
    send((await Promise.all(dropped)).flat());
  } catch (error) {
    refuse(`That could not be opened: ${error.message}`);
  }
});

for (const button of document.querySelectorAll("[data-pick]")) {
  const input = document.getElementById(button.dataset.pick);
  button.onclick = () => input.click();
  input.onchange = () => {
    send([...input.files].map((file) => [file.webkitRelativePath || file.name, file]));
    input.value = "";
  };
}

document.querySelector("[data-filter]")?.addEventListener("input", (event) => {
  const words = event.target.value.toLowerCase().split(/\s+/);
  for (const row of document.querySelectorAll("[data-row]")) {
    row.hidden = !words.every((word) => row.textContent.toLowerCase().includes(word));
  }
});

async function follow(working) {
  const [heading, bar, count] = working.children;
  for (;;) {
    const { idle, stage, done, total } = await (await fetch(working.dataset.progress)).json();
    if (idle) return location.reload();
    const title = stage.charAt(0).toUpperCase() + stage.slice(1);
    if (heading.textContent !== title) heading.textContent = title;
    count.textContent = total ? `${done} of ${total}` : "\u00a0";
    if (total) bar.value = done / total;
    else bar.removeAttribute("value");
  }
}

const working = document.getElementById("working");
if (working) follow(working).catch(() => (working.firstElementChild.textContent = GONE));
