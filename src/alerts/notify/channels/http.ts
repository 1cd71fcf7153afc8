import { SECOND } from "../../../plant/time.ts";
import { type Attempt, Refusal, type Server, Throttled } from "./channel.ts";

const MAX_ANSWER_BYTES = 256 * 1024;
/** Bad request, too large, unprocessable. Any other status says something of the receiver, not of the message. */
const ABOUT_THE_MESSAGE = [400, 413, 422];

export interface Request {
  /** Added to the server's own path. */
  path?: string;
  query?: [string, string][];
  headers?: Record<string, string>;
  /** Posted as JSON. Without it the request is a GET. */
  body?: unknown;
}

/** Gives the answer's text, or throws. */
export async function request(server: Server, what: Request, { now, signal }: Attempt): Promise<string> {
  const { path, query = [], headers, body } = what;
  const url = new URL(server.url);
  if (path) url.pathname = url.pathname.replace(/\/+$/, "") + path;
  for (const [name, value] of query) url.searchParams.append(name, value);
  const response = await fetch(url, {
    method: body ? "POST" : "GET",
    headers: { "content-type": "application/json", "user-agent": "sludgetwin", ...authorization(server), ...headers },
    body: body ? JSON.stringify(body) : undefined,
    // Following one would turn the POST into a GET, and a login page would pass for a delivery.
    redirect: "manual",
    signal,
  });
  const answer = await beginningOf(response);
  if (response.ok) return answer;

  const message = `HTTP ${response.status} ${answer || response.statusText}`;
  if (ABOUT_THE_MESSAGE.includes(response.status)) throw new Refusal(message);
  const retryAfter = response.headers.get("retry-after") ?? "";
  const pause = /^\d+$/.test(retryAfter) ? Number(retryAfter) * SECOND : Date.parse(retryAfter) - now;
  throw pause > 0 ? new Throttled(message, pause) : new Error(message);
}

function authorization({ user, password = "", token }: Server): { authorization?: string } {
  if (token) return { authorization: `Bearer ${token}` };
  return user ? { authorization: `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}` } : {};
}

async function beginningOf({ body }: Response): Promise<string> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of body ?? []) {
    bytes = Buffer.concat([bytes, chunk]);
    if (bytes.length > MAX_ANSWER_BYTES) break;
  }
  return bytes.toString();
}
