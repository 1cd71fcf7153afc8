import { readFile } from "node:fs/promises";
import type { FastifyInstance } from "fastify";

// By way of the package's root, so that the sources find the built page too.
const BUILT = new URL("../../../dist/dashboards/console/page/", import.meta.url);

const FILES = [
  { path: "/", file: "index.html", type: "text/html" },
  { path: "/console.js", file: "console.js", type: "text/javascript" },
  { path: "/console.css", file: "console.css", type: "text/css" },
  { path: "/icon.svg", file: "icon.svg", type: "image/svg+xml" },
];

export function addPage(server: FastifyInstance): void {
  for (const { path, file, type } of FILES) {
    server.get(path, async (_, reply) => {
      const content = await readFile(new URL(file, BUILT)).catch(() => undefined);
      if (content) return reply.type(`${type}; charset=utf-8`).send(content);
      return reply.code(503).send({ error: "The page has not been built. Run npm run build." });
    });
  }
}
