// What must happen before the page's wasm runs, or without it: the first worker, the service worker, and failure.

/**
 * @param {string} id Of the link that names the first worker's file. The other's differs only in its first word.
 * @param {string} program
 * @returns {Promise<Response>}
 */
async function fetchLinked(id, program) {
  const address = /** @type {HTMLLinkElement} */ (document.getElementById(id)).href;
  const response = await fetch(address.replace(/worker(?=[^/]*$)/, program));
  if (!response.ok) throw new Error(`${response.url} is missing`);
  return response;
}

/**
 * A program's code is fetched once and kept, so every worker is of this page's version, with or without a network.
 * @param {string} program
 * @returns {Promise<() => Worker>}
 */
async function workerFactory(program) {
  const [module, script] = await Promise.all([
    fetchLinked("worker-module", program).then(async (response) => WebAssembly.compile(await response.arrayBuffer())),
    fetchLinked("worker-script", program).then((response) => response.text()),
  ]);
  // It starts within its first message, so no later one is lost.
  const start = "\nonmessage = (event) => wasm_bindgen.initSync({ module: event.data });";
  const url = URL.createObjectURL(new Blob([script, start], { type: "text/javascript" }));
  /** @returns {Worker} */
  const spawn = () => {
    const worker = new Worker(url);
    worker.postMessage(module);
    return worker;
  };
  // The first starts now, while the page's own wasm is still loading.
  const early = [spawn()];
  return () => early.pop() ?? spawn();
}

const firstFactory = [workerFactory("worker")];
Object.assign(window, {
  sunwardWorkers: (/** @type {string} */ program) => (program === "worker" && firstFactory.pop()) || workerFactory(program),
});

// A first visit gains a controller too, but that is no update.
let controlled = Boolean(navigator.serviceWorker?.controller);
navigator.serviceWorker?.addEventListener("controllerchange", () => {
  if (controlled) dispatchEvent(new Event("sunward-updated"));
  controlled = true;
});

addEventListener("TrunkApplicationStarted", () => {
  // After the first plan, which it would otherwise slow. Without it the page still works online.
  setTimeout(() => navigator.serviceWorker?.register("sw.js").catch(() => {}), 700);
});

// A browser looks for a new build only as a page loads, and this one may stay open for days.
const CHECK_EVERY_MS = 30 * 60 * 1000;

/** @returns {Promise<void>} */
async function checkBuild() {
  if (document.hidden) return;
  const registration = await navigator.serviceWorker?.getRegistration();
  registration?.active?.postMessage("refill");
  await registration?.update().catch(() => {});
}
setInterval(checkBuild, CHECK_EVERY_MS);
document.addEventListener("visibilitychange", checkBuild);
addEventListener("online", checkBuild);

for (const failure of ["error", "unhandledrejection"]) {
  addEventListener(failure, () => {
    const loading = document.getElementById("loading");
    if (loading) loading.textContent = "Sunward could not start. Reload the page; it needs a browser from 2023 or later.";
  });
}
