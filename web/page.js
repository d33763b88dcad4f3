// The page round the viewer. It downloads the program, and holds the files that the user gives.
// Those are only read, a part at a time, and are never sent anywhere.

import start from "./viewer.js";
import sizes from "./sizes.js";

const element = (id) => document.getElementById(id);
const query = new URLSearchParams(location.search);
const held = [];
const given = [];
let showcase;

function hold(path, file) {
  return { id: held.push(file) - 1, path, size: file.size };
}

// What `examples/viewer/web.rs` calls.
window.page = {
  // `?path=a.mdl&animation=walk&linear` stands for `a.mdl --animation=walk --linear`.
  commandLine() {
    const flags = [...query].filter(([name]) => name !== "path");
    const words = flags.map(([name, value]) => (value ? `--${name}=${value}` : `--${name}`));
    return ["viewer", ...words, "--", ...query.getAll("path")];
  },
  showcase: () => [hold("showcase.zip", showcase)],
  takeFiles: () => given.splice(0),
  read: (id, from, to) => held[id].slice(from, to).arrayBuffer(),
  choose: (isFolder) => element(isFolder ? "folder" : "files").click(),
  download(name, bytes) {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([bytes]));
    link.download = name;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  },
  report(state, text) {
    document.body.dataset.state = state;
    element("status").textContent = state === "loading" ? `Loading ${text}…` : text;
    element("progress").removeAttribute("value");
  },
};

for (const input of [element("files"), element("folder")]) {
  input.addEventListener("change", () => {
    for (const file of input.files) given.push(hold(file.webkitRelativePath || file.name, file));
    input.value = "";
  });
}

async function gather(entry, files) {
  if (entry.isFile) {
    files.push(hold(entry.fullPath.slice(1), await new Promise((done, fail) => entry.file(done, fail))));
    return;
  }
  // A folder is read a batch at a time, until one is empty.
  const reader = entry.createReader();
  for (let batch; (batch = await new Promise((done, fail) => reader.readEntries(done, fail))).length; ) {
    await Promise.all(batch.map((inner) => gather(inner, files)));
  }
}

addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
});
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("drop", async (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  const files = [];
  const items = [...event.dataTransfer.items].filter((item) => item.kind === "file");
  await Promise.all(items.map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry ? gather(entry, files) : files.push(hold(file.name, file));
  }));
  files.forEach((file) => given.push(file));
});
// The right button pans.
element("viewer").addEventListener("contextmenu", (event) => event.preventDefault());

// A server that compresses does not tell the size that arrives, so the build has noted it.
async function download(names) {
  const total = names.reduce((sum, name) => sum + sizes[name], 0);
  let loaded = 0;
  const count = (chunk, stream) => {
    element("progress").value = (loaded += chunk.length) / total;
    stream.enqueue(chunk);
  };
  return Promise.all(names.map(async (name) => {
    const response = await fetch(name);
    if (!response.ok) throw new Error(`${name} could not be downloaded: ${response.status}`);
    return new Response(response.body.pipeThrough(new TransformStream({ transform: count }))).blob();
  }));
}

try {
  if (!document.createElement("canvas").getContext("webgl2")) throw new Error("this browser has no WebGL2");
  let program;
  [program, showcase] = await download(["viewer_bg.wasm", ...(query.has("path") ? [] : ["showcase.zip"])]);
  page.report("loading", "the viewer");
  await start({ module_or_path: await program.arrayBuffer() });
} catch (error) {
  page.report("stopped", `The viewer cannot start: ${error.message}`);
}
addEventListener("error", (event) => page.report("stopped", `The viewer has stopped: ${event.message}`));
