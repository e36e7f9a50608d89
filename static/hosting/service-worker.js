// Keeps one whole version of the site, and serves nothing but that version.
// scripts/finish-site fills in the version, and each file with its SHA-256.

const VERSION = "SITE_VERSION";
/** @type {Record<string, string>} */
const FILES = {/* SITE_FILES */};

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const scope = worker.registration.scope;
// One host may carry several copies of the site.
const PREFIX = `rv-evidence ${scope} `;
const CACHE = PREFIX + VERSION;

/**
 * Fails if the host sends a file of another version, as it may in the middle of an update.
 * @param {string} path
 * @returns {Promise<Response>}
 */
async function download(path) {
  if (path !== "index.html") {
    const digest = (FILES[path].match(/../g) ?? []).map((pair) => parseInt(pair, 16));
    return fetch(path, { cache: "no-cache", integrity: `sha256-${btoa(String.fromCharCode(...digest))}` });
  }
  // Some hosts add to the HTML, so it is known by its version instead of its checksum.
  const html = await (await fetch(scope, { cache: "no-cache" })).text();
  if (!html.includes(VERSION)) throw new Error("index.html is of another version");
  return new Response(html, { headers: { "Content-Type": "text/html; charset=utf-8" } });
}

/** Downloads the files that the cache lacks: all at first, and later those that the browser evicted. */
async function fill() {
  const cache = await caches.open(CACHE);
  const keep = async (/** @type {string} */ path) => (await cache.match(path)) ?? cache.put(path, await download(path));
  await Promise.all(Object.keys(FILES).map(keep));
}

/**
 * @param {string} path
 * @param {FetchEvent} event
 */
async function respond(path, event) {
  const kept = await caches.match(path, { cacheName: CACHE });
  if (kept) return kept;
  const fresh = await download(path);
  const copy = fresh.clone();
  event.waitUntil(caches.open(CACHE).then((cache) => cache.put(path, copy)));
  return fresh;
}

async function dropOtherVersions() {
  const stale = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(stale.map((name) => caches.delete(name)));
}

// Another open tab would go on running the old version with the new one's files.
async function takeOverIfAlone() {
  const tabs = await worker.clients.matchAll({ includeUncontrolled: true, type: "window" });
  if (tabs.filter((tab) => tab.url.startsWith(scope)).length <= 1) await worker.skipWaiting();
}

worker.addEventListener("install", (event) => event.waitUntil(fill()));
worker.addEventListener("activate", (event) => event.waitUntil(dropOtherVersions()));

worker.addEventListener("message", (event) => {
  if (event.data.takeOver) event.waitUntil(takeOverIfAlone());
  if (event.data.claim !== VERSION) return;
  // Each visit also restores the files that it does not use itself. Offline, that waits for the next one.
  event.waitUntil(Promise.allSettled([worker.clients.claim(), fill()]));
});

worker.addEventListener("fetch", (event) => {
  const { url, method } = event.request;
  const path = url.slice(scope.length).split(/[?#]/)[0] || "index.html";
  if (method !== "GET" || !url.startsWith(scope) || !Object.hasOwn(FILES, path)) return;
  event.respondWith(respond(path, event));
});
