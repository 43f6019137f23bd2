// Downloads a WebAssembly module, and any data that it needs, and tells how far they have come.

/** @type {Record<string, number>} The build fills this in, since a server that compresses gives no such length. */
const BYTES = {};

/**
 * Hands `start` the module's response at once, so that it is compiled while it arrives.
 * @param {string[]} names the module, then its data files
 * @param {(module: Response, ...data: Response[]) => Promise<unknown>} start
 * @param {(share: number) => void} onProgress
 */
export async function startModule(names, start, onProgress) {
  const total = names.reduce((sum, name) => sum + BYTES[name], 0);
  let received = 0;
  const counter = () => new WritableStream({ write: (chunk) => onProgress(Math.min(1, (received += chunk.length) / total)) });
  const responses = await Promise.all(names.map((name) => fetch(name)));
  const refused = responses.findIndex((response) => !response.ok);
  if (refused >= 0) throw new Error(`the server answered ${responses[refused].status} for ${names[refused]}`);
  const counted = responses.map((response) => response.clone().body?.pipeTo(counter()));
  await Promise.all([...counted, start(responses[0], ...responses.slice(1))]);
}
