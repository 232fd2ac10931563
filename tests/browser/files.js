// A plain file server, which knows nothing of the site: not even the media type of WebAssembly.

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { basename, extname, join } from "node:path";

/** @type {Record<string, string | undefined>} */
const TYPES = { ".html": "text/html; charset=utf-8", ".js": "text/javascript", ".css": "text/css" };
const SUB_PATH = "/courses/logic%20101/";

/**
 * Serves a folder under a sub-path, on a free port.
 * @param {string} folder
 */
export async function serveFolder(folder) {
  const server = createServer(async (request, response) => {
    const [path] = (request.url ?? "").split("?");
    const name = path === SUB_PATH ? "index.html" : basename(path);
    const content = path.startsWith(SUB_PATH) && (await readFile(join(folder, name)).catch(() => false));
    response.writeHead(content ? 200 : 404, { "Content-Type": TYPES[extname(name)] ?? "application/octet-stream" });
    response.end(content || "");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const stop = () => {
    server.close();
    server.closeAllConnections();
  };
  return { url: `http://127.0.0.1:${server.address().port}${SUB_PATH}`, stop };
}
