// Registers the service worker, and moves to a new version of the site when the page is next loaded.

// Keeping the site means fetching all of it, which must not hold up the first verdict.
const LONGEST_WAIT_MS = 8000;

// Chromium puts an update off for minutes if a request reaches the old service worker just as it stops. So the
// switch waits until the icon has come, and the page's start waits for the switch, unless another tab prevents it.
const QUIET_MS = 500;
const SWITCH_MS = 2500;

/** @param {number} milliseconds */
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

async function firstVerdict() {
  while (!document.querySelector('[data-state="finished"]') && performance.now() < LONGEST_WAIT_MS) await pause(250);
}

async function switchToUpdate() {
  const workers = navigator.serviceWorker;
  const waiting = workers.controller && (await workers.getRegistration())?.waiting;
  if (!waiting) return;
  if (document.readyState !== "complete") await new Promise((resolve) => addEventListener("load", resolve));
  await pause(QUIET_MS);
  workers.addEventListener("controllerchange", () => location.reload());
  waiting.postMessage({ takeOver: true });
  await pause(SWITCH_MS);
}

async function keepOffline() {
  const workers = navigator.serviceWorker;
  if (!workers.controller) await firstVerdict();
  await workers.register("service-worker.js", { updateViaCache: "none" });
  const build = document.querySelector("meta[name=site-version]")?.getAttribute("content");
  (await workers.ready).active?.postMessage({ claim: build });
}

// Plain HTTP and some private windows have no service workers. The page works without one.
if ("serviceWorker" in navigator) {
  const updateTried = switchToUpdate().catch((error) => console.info("This page was not updated:", error));
  Object.assign(window, { updateTried });
  updateTried.then(keepOffline).catch((error) => console.info("This page will not work offline:", error));
}
