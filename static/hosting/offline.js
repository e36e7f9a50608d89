// Registers the service worker, and moves to a new version of the site when the page is next loaded.

// Keeping the site means fetching all of it, which must not hold up the first verdict.
const LONGEST_WAIT_MS = 8000;

async function firstVerdict() {
  while (!document.querySelector('[data-state="finished"]') && performance.now() < LONGEST_WAIT_MS) {
    await new Promise((resolve) => setTimeout(resolve, 250));
  }
}

async function keepOffline() {
  const workers = navigator.serviceWorker;
  const waiting = (await workers.getRegistration())?.waiting;
  if (waiting && workers.controller) {
    workers.addEventListener("controllerchange", () => location.reload());
    waiting.postMessage({ takeOver: true });
  }
  if (!workers.controller) await firstVerdict();
  await workers.register("service-worker.js", { updateViaCache: "none" });
  const build = document.querySelector("meta[name=site-version]")?.getAttribute("content");
  (await workers.ready).active?.postMessage({ claim: build });
}

// Plain HTTP and some private windows have no service workers. The page works without one.
if ("serviceWorker" in navigator) {
  keepOffline().catch((error) => console.info("This page will not work offline:", error));
}
