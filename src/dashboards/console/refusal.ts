import type { z } from "zod";

/** A request that cannot be answered, and why. */
export class Refusal extends Error {
  readonly statusCode: number;

  constructor(statusCode: number, message: string) {
    super(message);
    this.statusCode = statusCode;
  }
}

/** Refuses a query or a body with its first fault. */
export function parseRequest<T>(schema: z.ZodType<T>, given: unknown): T {
  const { data, error } = schema.safeParse(given);
  if (!error) return data;
  const [{ path, message }] = error.issues;
  throw new Refusal(400, [...path.slice(0, 1), message].join(" "));
}
