// Serves one whole build from the cache, so the page works offline and never mixes versions.
// scripts/stamp fills in the version and the list of files.

const VERSION = "@VERSION@";
const FILES = "@FILES@".split(" ");

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
// Copies of the site under other paths of one host share the cache storage.
const PREFIX = `sunward ${worker.registration.scope} `;
const CACHE = PREFIX + VERSION;

/** @returns {Promise<void>} */
async function store() {
  // Fetched whole before anything is stored. The page is asked for as "./", which no host redirects.
  const responses = await Promise.all(
    ["./", ...FILES].map(async (file) => {
      const response = await fetch(file, { cache: "no-cache" });
      if (!response.ok) throw new Error(`${file} is missing`);
      return { file, response, body: await response.clone().text() };
    }),
  );
  if (!responses[0]?.body.includes(VERSION)) throw new Error("the host is between two builds");
  const cache = await caches.open(CACHE);
  await Promise.all(responses.map(({ file, response }) => cache.put(file, response)));
}

/** @type {Promise<void> | undefined} */
let refilling;

/**
 * Another app on this origin may have cleared the caches. Without a network, the next miss tries again.
 * @returns {Promise<void>}
 */
async function refill() {
  const held = await Promise.all(["./", ...FILES].map((file) => caches.match(file, { cacheName: CACHE, ignoreVary: true })));
  if (held.every(Boolean)) return;
  refilling ??= store().catch(() => {}).finally(() => (refilling = undefined));
  await refilling;
}

/** @returns {Promise<void>} */
async function activate() {
  // The build before this one stays, for a page that is still loading it.
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(older.slice(0, -1).map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/**
 * @param {FetchEvent} event
 * @returns {Promise<Response>}
 */
async function respond(event) {
  const { request } = event;
  const url = new URL(request.url);
  const isPage = [worker.registration.scope, `${worker.registration.scope}index.html`].includes(url.origin + url.pathname);
  const own = await caches.match(isPage ? "./" : request, { cacheName: CACHE, ignoreVary: true });
  if (!own) event.waitUntil(refill());
  return own ?? (await caches.match(request, { ignoreVary: true })) ?? fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(store().then(() => worker.skipWaiting())));
worker.addEventListener("message", (event) => event.waitUntil(refill()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("fetch", (event) => {
  if (event.request.method === "GET") event.respondWith(respond(event));
});
