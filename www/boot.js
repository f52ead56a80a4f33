// Registers the service worker, tells the page when a new build has arrived, and reports a page that cannot start.

// A first visit gains a controller too, but that is no update.
let controlled = Boolean(navigator.serviceWorker?.controller);
navigator.serviceWorker?.addEventListener("controllerchange", () => {
  if (controlled) dispatchEvent(new Event("sunward-updated"));
  controlled = true;
});

addEventListener("TrunkApplicationStarted", () => {
  // After the first plan, which it would otherwise slow. Without it the page still works online.
  setTimeout(() => navigator.serviceWorker?.register("sw.js").then((found) => found.update()).catch(() => {}), 300);
});

for (const failure of ["error", "unhandledrejection"]) {
  addEventListener(failure, () => {
    const loading = document.getElementById("loading");
    if (loading) loading.textContent = "Sunward could not start. Reload the page; it needs a browser from 2023 or later.";
  });
}
