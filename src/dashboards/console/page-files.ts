import { readFile } from "node:fs/promises";
import type { FastifyInstance } from "fastify";

// By way of the package's root, so that the sources find the built page too.
const BUILT = new URL("../../../dist/dashboards/console/page/", import.meta.url);

const FILES = {
  "index.html": "text/html; charset=utf-8",
  "console.js": "text/javascript; charset=utf-8",
  "console.css": "text/css; charset=utf-8",
  "icon.svg": "image/svg+xml",
  "inter-latin-wght-normal.woff2": "font/woff2",
  "inter-greek-wght-normal.woff2": "font/woff2",
};

export function addPage(server: FastifyInstance): void {
  for (const [file, type] of Object.entries(FILES)) {
    server.get(file === "index.html" ? "/" : `/${file}`, async (_, reply) => {
      const content = await readFile(new URL(file, BUILT)).catch(() => undefined);
      if (content) return reply.type(type).send(content);
      return reply.code(503).send({ error: "The page has not been built. Run npm run build." });
    });
  }
}
