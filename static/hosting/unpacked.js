// Fetches a WebAssembly module that scripts/pack-page has packed.

/**
 * What src/bin/unpack.rs exports.
 * @typedef {{next_piece(): Uint8Array | undefined}} Unpacker
 * @typedef {{default(): Promise<unknown>, Unpacker: {open(packed: Uint8Array): Unpacker | undefined}}} Unpack
 */

// Not a timer, which a hidden tab would hold back for a second.
const nextTask = () =>
  new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = resolve;
    port2.postMessage(null);
  });

/** @param {string} path */
async function download(path) {
  const response = await fetch(path);
  if (!response.ok) throw new Error(`${path} is missing`);
  return new Uint8Array(await response.arrayBuffer());
}

/**
 * The module, as a response that the browser compiles while it is being unpacked.
 * @param {string} path
 * @returns {Promise<Response>}
 */
async function unpacked(path) {
  /** @type {Unpack} */
  const unpack = await import(new URL("unpack.js", import.meta.url).href);
  const [packed] = await Promise.all([download(path), unpack.default()]);
  const unpacker = unpack.Unpacker.open(packed);
  const stream = new ReadableStream({
    async pull(controller) {
      await nextTask();
      const piece = unpacker?.next_piece();
      if (!piece) throw new Error(`${path} is damaged`);
      if (piece.length) controller.enqueue(piece);
      else controller.close();
    },
  });
  return new Response(stream, { headers: { "Content-Type": "application/wasm" } });
}

/**
 * Calls wasm-bindgen's `init` with a packed module, and tells the reader if that fails.
 * @param {(options: {module_or_path: Response}) => Promise<unknown>} init
 * @param {string} path
 */
export async function initPacked(init, path) {
  try {
    // offline.js may be about to reload the page in a newer version.
    const [response] = await Promise.all([unpacked(path), Reflect.get(window, "updateTried")]);
    return await init({ module_or_path: response });
  } catch (error) {
    const status = document.getElementById("loading-status");
    if (status) status.textContent = "The page's files did not load whole. Check the connection, and reload the page.";
    throw error;
  }
}
