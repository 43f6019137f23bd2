// Starts a worker's WebAssembly module, or tells the page why it could not. The messages are those of jobs/wire.rs.

/* global wasm_bindgen */

(async () => {
  const worker = /** @type {DedicatedWorkerGlobalScope} */ (/** @type {unknown} */ (self));
  const name = worker.location.search === '?toolbox' ? 'toolbox' : 'worker';
  try {
    const helper = import('./download.js');
    worker.importScripts(`${name}.js`);
    const { startModule } = await helper;
    /** @type {(module: Response, model: Response) => Promise<void>} */
    const start = async (module, model) => {
      // @ts-expect-error The script that was just imported declares it.
      const [bytes] = await Promise.all([model.arrayBuffer(), wasm_bindgen({ module_or_path: module })]);
      // The module takes its first message for the model.
      worker.dispatchEvent(new MessageEvent('message', { data: new Uint8Array(bytes) }));
    };
    await startModule([`${name}_bg.wasm`, 'model.bin'], start, (share) => worker.postMessage({ Loading: share }));
  } catch (error) {
    worker.postMessage({ Failed: error instanceof Error ? error.message : String(error) });
  }
})();
