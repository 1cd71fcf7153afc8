import { MINUTE, SECOND } from "../../plant/time.ts";
import { Refusal } from "./refusal.ts";

export const MAX_BODY_BYTES = 16 * 1024;
export const MAX_NESTING = 4;
/** For a whole request to arrive. */
export const REQUEST_PATIENCE = 30 * SECOND;
export const MAX_STREAMS = 200;

/** For each client's address. */
export const RATES = {
  requests: { max: 1000, timeWindow: 10 * SECOND },
  posts: { max: 60, timeWindow: MINUTE },
  wrongPasswords: { max: 10, timeWindow: MINUTE },
};

export function parseBody(text: string): unknown {
  let body: unknown;
  try {
    body = JSON.parse(text);
  } catch {
    throw new Refusal(400, "The body is not valid JSON.");
  }
  if (nestsDeeper(body, MAX_NESTING)) throw new Refusal(400, `The body may nest at most ${MAX_NESTING} deep.`);
  return body;
}

function nestsDeeper(value: unknown, levels: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levels === 0 || Object.values(value).some((inner) => nestsDeeper(inner, levels - 1));
}
