// Starts the page's WebAssembly module, or says why it could not.

const loading = document.getElementById('loading');
try {
  const [{ startModule }, { default: start }] = await Promise.all(
    ['download.js', 'app.js'].map((name) => import(new URL(name, import.meta.url).href)),
  );
  await startModule(
    ['app_bg.wasm'],
    (/** @type {Response} */ module) => start({ module_or_path: module }),
    (/** @type {number} */ share) => loading?.querySelector('progress')?.setAttribute('value', `${share}`),
  );
} catch (error) {
  if (loading) loading.textContent = `Beatprint could not start (${error}). Check the connection and reload it in a current browser.`;
}
