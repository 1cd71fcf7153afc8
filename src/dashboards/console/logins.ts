import { createHash, timingSafeEqual } from "node:crypto";
import type { Role } from "./wire.ts";

export interface User {
  name: string;
  password: string;
  role: Role;
}

export const CHALLENGE = 'Basic realm="sludgetwin", charset="UTF-8"';

/** Those of HTTP Basic authentication, RFC 7617. */
export function credentialsIn(header: string | undefined): Omit<User, "role"> | undefined {
  const [, encoded] = /^Basic +(\S+)$/i.exec(header ?? "") ?? [];
  if (encoded === undefined) return undefined;
  const [name, ...rest] = Buffer.from(encoded, "base64").toString().split(":");
  return { name, password: rest.join(":") };
}

const digest = ({ name, password }: Omit<User, "role">): Buffer =>
  createHash("sha256").update(`${name}:${password}`.normalize()).digest();

/** Compares digests, so that the time taken tells nothing of a name or a password. */
export function userWith(given: Omit<User, "role">, users: User[]): User | undefined {
  const offered = digest(given);
  return users.filter((user) => timingSafeEqual(digest(user), offered))[0];
}
