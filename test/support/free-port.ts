import { once } from "node:events";
import { createServer } from "node:net";

/** Below the range that port 0 draws from, so that nothing takes a server's port while that server is stopped. */
export async function freePort() {
  for (;;) {
    const port = 20_000 + Math.floor(Math.random() * 12_000);
    const server = createServer().listen(port, "127.0.0.1");
    if (await once(server, "listening").catch(() => false)) {
      await once(server.close(), "close");
      return port;
    }
  }
}
