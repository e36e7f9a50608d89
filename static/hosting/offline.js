// Registers the service worker, and moves to a new version of the site when the page is next loaded.

async function keepOffline() {
  const workers = navigator.serviceWorker;
  const waiting = (await workers.getRegistration())?.waiting;
  if (waiting && workers.controller) {
    workers.addEventListener("controllerchange", () => location.reload());
    waiting.postMessage({ takeOver: true });
  }
  await workers.register("service-worker.js", { updateViaCache: "none" });
  const build = document.querySelector("meta[name=site-version]")?.getAttribute("content");
  (await workers.ready).active?.postMessage({ claim: build });
}

// Plain HTTP and some private windows have no service workers. The page works without one.
if ("serviceWorker" in navigator) {
  keepOffline().catch((error) => console.info("This page will not work offline:", error));
}
