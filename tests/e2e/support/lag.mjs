// Makes races show. A test that passes only when the page is quicker than the test, or slower, fails every time.

/** The page's navigation, workers, store and port each answer this much later. */
const PAGE_LAG_MS = Number(process.env.BEATPRINT_PAGE_LAG_MS ?? 0);
/** The test waits this long after each of its actions. */
export const TEST_LAG_MS = Number(process.env.BEATPRINT_TEST_LAG_MS ?? 0);

/** Runs in the page. @param {number} lagMs */
function lagBehind(lagMs) {
  // Taken now, since some tests replace the page's timers.
  const later = setTimeout.bind(globalThis);
  const lag = () => new Promise((go) => later(go, lagMs));
  addEventListener('hashchange', (event) => {
    if (!event.isTrusted) return;
    event.stopImmediatePropagation();
    lag().then(() => dispatchEvent(new Event('hashchange')));
  });
  /** @type {ProxyHandler<Function>} */
  const late = { apply: (call, self, values) => lag().then(() => Reflect.apply(call, self, values)) };
  Object.assign(Worker.prototype, { postMessage: new Proxy(Worker.prototype.postMessage, late) });
  if (navigator.locks) Object.assign(navigator.locks, { request: new Proxy(navigator.locks.request, late) });
  Object.assign(globalThis, { portLag: lag });
}

/** @param {import('playwright-core').BrowserContext} context */
export async function installLag(context) {
  if (PAGE_LAG_MS > 0) await context.addInitScript(lagBehind, PAGE_LAG_MS);
}
