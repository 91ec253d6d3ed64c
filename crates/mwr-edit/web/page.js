// The page's half of `src/host/page.rs`: uploads, downloads, the worker, and the warning on leaving.
import init, { edit } from "./mwr-edit.js";

const [canvas, notice, input] = ["canvas", "p", "input"].map((tag) => document.querySelector(tag));
// WebAssembly has 4 GB in all, and running out would end the editor with its document.
const MAX_MEGABYTES = 250;
let module, port, worker;
let isSaved = true;

async function open(files) {
  try {
    const large = [...files].find((file) => file.size > 1e6 * MAX_MEGABYTES);
    if (large) throw new Error(`${large.name} is over the page's limit of ${MAX_MEGABYTES} MB; use the window`);
    const read = async (file) => [file.name, new Uint8Array(await file.arrayBuffer())];
    for (const [name, bytes] of await Promise.all([...files].map(read))) port.add(name, bytes);
    port.open();
  } catch (error) {
    page.cancel();
    port?.fail(`cannot read the file: ${error.message}`);
  }
  input.value = "";
  canvas.focus();
}

const page = {
  connect(editor) {
    port = editor;
  },
  choose() {
    input.click();
  },
  download(name, bytes) {
    const href = URL.createObjectURL(new Blob([bytes]));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  },
  start(request) {
    const own = (worker = new Worker("worker.js", { type: "module" }));
    own.onerror = () => own.onmessage({ data: { failure: "the job could not start" } });
    own.onmessage = ({ data: { stage, done, reply, failure } }) => {
      if (own !== worker) return;
      if (stage) return port.progress(stage, done);
      // A worker never gives its memory back, so each job has a new one.
      page.cancel();
      reply ? port.reply(reply) : port.fail(failure);
    };
    own.postMessage({ module, request }, [request.buffer]);
  },
  cancel() {
    worker?.terminate();
    worker = undefined;
  },
  describe(title, saved) {
    if (document.title !== title) document.title = title;
    isSaved = saved;
  },
};

function fail(why) {
  notice.textContent = why;
  notice.hidden = false;
}

input.onchange = () => open(input.files);
// Ahead of the toolkit, which would hand over the files of one drop singly.
for (const type of ["dragover", "drop"]) {
  const take = (event) => {
    event.preventDefault();
    event.stopPropagation();
    if (type === "drop") open(event.dataTransfer.files);
  };
  addEventListener(type, take, { capture: true });
}
addEventListener("beforeunload", (event) => isSaved || event.preventDefault());
addEventListener("error", ({ error }) => {
  if (error instanceof WebAssembly.RuntimeError) fail("The editor has stopped, perhaps for lack of memory. Reload the page.");
});
// The toolkit would leave these to the browser too, which selects the page or opens its history.
addEventListener("keydown", (event) => (event.ctrlKey || event.metaKey) && /^[azy]$/i.test(event.key) && event.preventDefault(), { capture: true });

try {
  notice.textContent = "Loading the editor…";
  module = await WebAssembly.compile(await (await fetch("mwr-edit_bg.wasm")).arrayBuffer());
  await init({ module_or_path: module });
  await edit(canvas, page);
  notice.hidden = true;
  canvas.focus();
} catch (error) {
  fail(`The editor cannot start. It needs WebGL 2 and WebAssembly with SIMD. ${error}`);
}
