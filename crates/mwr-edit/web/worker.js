// Runs one job, away from the page, which stays free to draw and to cancel.
import init, { work } from "./mwr-edit.js";

let reported = -Infinity;

globalThis.reportProgress = (stage, done) => {
  if (performance.now() - reported < 50) return;
  reported = performance.now();
  postMessage({ stage, done });
};

onmessage = async ({ data: { module, request } }) => {
  try {
    await init({ module_or_path: module });
    const reply = work(request);
    postMessage({ reply }, [reply.buffer]);
  } catch (error) {
    postMessage({ failure: `the job stopped, perhaps for lack of memory: ${error.message}` });
  }
};
