import type { z } from "zod";
import { quoted } from "../../plant/input-error.ts";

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
  const { data, error } = schema.safeParse(given, { error: inPlainWords });
  if (!error) return data;
  const [{ path, message }] = error.issues;
  throw new Refusal(400, [...path.slice(0, 1), message].join(" "));
}

/** For the faults that a schema does not word itself. */
function inPlainWords(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "unrecognized_keys") return `${quoted(issue.keys[0])} is not known here.`;
  if (issue.code === "invalid_type") return issue.input === undefined ? "is missing." : `must be a ${issue.expected}.`;
  if (issue.code === "invalid_union" && Array.isArray(issue.options))
    return `must be one of ${issue.options.join(", ")}.`;
  return undefined;
}
