// A plain static host, with no special headers, that serves the built site from a sub-path.
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const DIST = process.env.RV_EVIDENCE_DIST ?? fileURLToPath(new URL("../../../dist", import.meta.url));
const SUB_PATH = "/some/where/";
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
  ".svg": "image/svg+xml",
  ".json": "application/json",
};

/** `alter(path, bytes)` may return other content for a file, or null to make it missing. */
export async function serve({ folder = DIST, alter = (_, bytes) => bytes } = {}) {
  if (!existsSync(join(folder, "index.html"))) throw new Error(`No site in ${folder}: run scripts/build first.`);
  const requested = [];
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://localhost");
    const path = pathname.slice(SUB_PATH.length) || "index.html";
    const bytes = pathname.startsWith(SUB_PATH) ? await readFile(join(folder, path)).catch(() => null) : null;
    const body = bytes && (await alter(path, bytes));
    requested.push({ path, found: Boolean(body) });
    response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(path)] ?? "text/plain" }).end(body ?? "");
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}${SUB_PATH}`, requested, close };
}
