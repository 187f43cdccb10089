// Sends the files and folders that are dropped or chosen.

import { GONE, conclude } from "./live.js";
import { say, showProgress } from "./messages.js";

const HIDDEN = /(^|\/)(\.|~\$)/;

// `files` are [path, File] pairs.
function send(files) {
  const { upload, megabytes, files: most } = document.body.dataset;
  files = files.filter(([path]) => !HIDDEN.test(path));
  if (files.length > most || files.reduce((sum, [, file]) => sum + file.size, 0) > megabytes * 1e6) {
    const text = `That is more than the limit of ${megabytes} MB and ${most} files at a time. Drop it in parts.`;
    return say({ kind: "error", text });
  }
  const form = new FormData();
  for (const [path, file] of files) form.append("files", file, path);
  const request = new XMLHttpRequest(); // fetch reports no progress of an upload
  request.upload.onprogress = ({ loaded, total }) =>
    showProgress({ stage: "Sending MB", done: Math.round(loaded / 1e6), total: Math.round(total / 1e6) });
  conclude(
    new Promise((resolve, reject) => {
      request.onload = () => resolve(request.response);
      request.onerror = () => reject(new Error(`The files could not be sent. One may be open in another program, or else ${GONE}`));
      request.open("POST", upload);
      request.responseType = "json";
      request.setRequestHeader("Accept", "application/json");
      request.send(form);
    }),
  );
}

async function walk(entry) {
  if (entry.isFile) return [[entry.fullPath.slice(1), await new Promise((...ends) => entry.file(...ends))]];
  const reader = entry.createReader();
  const found = [];
  for (;;) {
    const batch = await new Promise((...ends) => reader.readEntries(...ends));
    if (!batch.length) return found;
    for (const child of batch) if (!child.name.startsWith(".")) found.push(...(await walk(child)));
  }
}

// Everywhere, since a browser's own answer to a dropped file is to leave the page.
addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dragging");
});

addEventListener("dragleave", (event) => event.relatedTarget || document.body.classList.remove("dragging"));

addEventListener("drop", async (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.remove("dragging");
  const dropped = [...event.dataTransfer.items].filter((item) => item.kind === "file").map((item) => {
    const entry = item.webkitGetAsEntry();
    return entry ? walk(entry) : [[item.getAsFile().name, item.getAsFile()]];
  });
  try {
    send((await Promise.all(dropped)).flat());
  } catch (error) {
    say({ kind: "error", text: `That could not be opened: ${error.message}` });
  }
});

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-pick]");
  if (button) document.getElementById(button.dataset.pick).click();
});

for (const input of document.querySelectorAll("#files, #folder")) {
  input.onchange = () => {
    send([...input.files].map((file) => [file.webkitRelativePath || file.name, file]));
    input.value = "";
  };
}
