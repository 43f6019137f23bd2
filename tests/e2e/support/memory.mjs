// What a page and its worker hold, after a garbage collection.

/** @param {import('playwright-core').Page} page */
export async function pageMemory(page) {
  const session = await page.context().newCDPSession(page);
  await session.send('HeapProfiler.collectGarbage');
  const wasm = await page.evaluate('import("./app.js").then((app) => app.default()).then((wasm) => wasm.memory.buffer.byteLength)');
  const { usedSize } = await session.send('Runtime.getHeapUsage');
  const { nodes, jsEventListeners } = await session.send('Memory.getDOMCounters');
  await session.detach();
  const worker = page.workers().findLast((worker) => !worker.url().endsWith('toolbox'));
  const inWorker = await worker?.evaluate('wasm_bindgen().then((wasm) => wasm.memory.buffer.byteLength)');
  const megabytes = (/** @type {unknown} */ bytes) => Number((Number(bytes) / 1e6).toFixed(2));
  return { 'wasm MB': megabytes(wasm), 'worker MB': megabytes(inWorker), 'heap MB': megabytes(usedSize), nodes, listeners: jsEventListeners, workers: page.workers().length };
}
