import { createHash, timingSafeEqual } from "node:crypto";
import { MINUTE } from "../../plant/time.ts";
import type { Credentials } from "./link.ts";

/** A viewer may only subscribe. */
export type Role = "publisher" | "viewer";

export type Accounts = Partial<Record<Role, Credentials>>;

const MAX_FAILURES_A_MINUTE = 10;
const MAX_ADDRESSES = 10_000;

/** Decides who may connect to the embedded broker. With no publisher's account, anyone may publish. */
export class Door {
  private readonly accounts: Accounts;
  private readonly failures = new Map<string, number>();
  private countedSince = performance.now();

  constructor(accounts: Accounts) {
    this.accounts = accounts;
  }

  admit(address: string, username = "", password: Buffer = Buffer.alloc(0)): Role | undefined {
    if (performance.now() - this.countedSince > MINUTE || this.failures.size > MAX_ADDRESSES) {
      this.failures.clear();
      this.countedSince = performance.now();
    }
    const failures = this.failures.get(address) ?? 0;
    if (failures >= MAX_FAILURES_A_MINUTE) return undefined;
    const opens = (account?: Credentials): boolean =>
      account !== undefined && isSame(account.password ?? "", password) && account.username === username;
    if (opens(this.accounts.viewer)) return "viewer";
    if (!this.accounts.publisher || opens(this.accounts.publisher)) return "publisher";
    this.failures.set(address, failures + 1);
    return undefined;
  }
}

const digest = (secret: string | Buffer): Buffer => createHash("sha256").update(secret).digest();
const isSame = (a: string, b: Buffer): boolean => timingSafeEqual(digest(a), digest(b));
