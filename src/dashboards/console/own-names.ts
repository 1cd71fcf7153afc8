import type { IncomingHttpHeaders } from "node:http";
import { isIP } from "node:net";
import { hostname } from "node:os";

/**
 * A foreign site can point a name of its own at this machine and then read the API through a visitor's browser.
 * It cannot do so with a bare address. The port is not compared, since tunnels and containers change it.
 */
export function isOwnHost(header: string | undefined, listensOn: string, publicUrls: URL[]): boolean {
  const [, bracketed, plain] = /^(?:\[([^\]]+)\]|([^:]+))(?::\d+)?$/.exec(header ?? "") ?? [];
  const name = (bracketed ?? plain ?? "").toLowerCase();
  const own = ["localhost", listensOn, hostname(), ...publicUrls.map((url) => url.hostname)];
  return isIP(name) !== 0 || own.some((each) => each.toLowerCase() === name);
}

/** A browser names the page that sends a request, with its port. Other clients name none. */
export function isOwnOrigin({ origin, host }: IncomingHttpHeaders, publicUrls: URL[]): boolean {
  if (origin === undefined) return true;
  const own = [`http://${host}`, `https://${host}`, ...publicUrls.map((url) => url.origin)];
  return own.some((each) => each.toLowerCase() === origin.toLowerCase());
}
