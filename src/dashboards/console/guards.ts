import { isIP } from "node:net";
import { hostname } from "node:os";

export const SECURITY_HEADERS = {
  "content-security-policy": [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join("; "),
  "cross-origin-resource-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "referrer-policy": "no-referrer",
  "cache-control": "no-store",
};

/**
 * A foreign site can point a name of its own at this machine and then read the API through a visitor's browser.
 * It cannot do so with a bare address. The port is not compared, since tunnels and containers change it.
 */
export function isOwnHost(header: string | undefined, listensOn: string): boolean {
  const [, bracketed, plain] = /^(?:\[([^\]]+)\]|([^:]+))(?::\d+)?$/.exec(header ?? "") ?? [];
  const name = (bracketed ?? plain ?? "").toLowerCase();
  return isIP(name) !== 0 || ["localhost", listensOn, hostname()].some((own) => own.toLowerCase() === name);
}
