import rateLimit from "@fastify/rate-limit";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { RATES } from "./limits.ts";
import { CHALLENGE, credentialsIn, type User, userWith } from "./logins.ts";
import { isOwnHost, isOwnOrigin } from "./own-names.ts";
import { Refusal } from "./refusal.ts";
import type { Session } from "./wire.ts";

declare module "fastify" {
  interface FastifyRequest {
    session: Session;
  }
}

export interface Access {
  host: string;
  /** Under which a proxy, or another name of the machine, offers the console. */
  publicUrls: URL[];
  /** With none, whoever reaches the console is an operator. */
  users: User[];
  readOnly: boolean;
}

export const SECURITY_HEADERS = {
  "content-security-policy": [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "font-src 'self'",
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

type Limiter = ReturnType<FastifyInstance["createRateLimit"]>;

/** Every request passes these before its body is read. */
export async function addGuards(server: FastifyInstance, access: Access): Promise<void> {
  const { host, publicUrls, users, readOnly } = access;
  await server.register(rateLimit, { global: false });
  const requests = server.createRateLimit(RATES.requests);
  const posts = server.createRateLimit(RATES.posts);
  const guesses = server.createRateLimit({
    ...RATES.wrongPasswords,
    // By name too, so that one forgetful user does not lock out a control room that shares an address.
    keyGenerator: ({ ip, headers }) => `${ip} ${credentialsIn(headers.authorization)?.name.normalize().slice(0, 100)}`,
  });

  const logIn = async (request: FastifyRequest, reply: FastifyReply): Promise<User> => {
    const given = credentialsIn(request.headers.authorization);
    if (given) await count(guesses, "wrong passwords", request, reply);
    const user = given && userWith(given, users);
    if (!user) {
      reply.header("www-authenticate", CHALLENGE);
      throw new Refusal(401, given ? "The name or the password is wrong." : "Log in with a name and a password.");
    }
    await guesses(request, { refund: true });
    return user;
  };

  server.decorateRequest("session");
  server.addHook("onRequest", async (request, reply) => {
    reply.headers(SECURITY_HEADERS);
    // A supervisor may know this machine by any name, and learns only whether it is up.
    if (request.routeOptions.url === "/healthz") return;
    // Before the rates, so that a foreign page cannot use up those of its visitor.
    if (!isOwnHost(request.headers.host, host, publicUrls))
      throw new Refusal(403, "The console does not answer to this host name. Name it with --public-url.");
    if (!isOwnOrigin(request.headers, publicUrls))
      throw new Refusal(403, "The console answers only its own page. Behind a proxy, give --public-url.");
    await count(requests, "requests", request, reply);
    const user = users.length > 0 ? await logIn(request, reply) : undefined;
    if (request.method === "POST") await count(posts, "POST requests", request, reply);
    const role = readOnly ? "viewer" : (user?.role ?? "operator");
    request.session = { user: user?.name ?? null, role, recording: readOnly };
  });
}

async function count(limiter: Limiter, what: string, request: FastifyRequest, reply: FastifyReply): Promise<void> {
  const used = await limiter(request);
  if (used.isAllowed || !used.isExceeded) return;
  reply.header("retry-after", used.ttlInSeconds);
  throw new Refusal(429, `Too many ${what}. Try again in ${used.ttlInSeconds} s.`);
}
