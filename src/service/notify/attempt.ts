import type { Attempt } from "../../alerts/notify/channels/channel.ts";
import type { Receiver } from "../../alerts/notify/receivers.ts";
import { oneLine } from "../../alerts/notify/wording.ts";
import { SECOND } from "../../plant/time.ts";

const MAX_REASON = 200;

/** Gives a delivery the time, and a signal that ends it when it has taken too long or the service stops. */
export async function attempt(
  deliver: (attempt: Attempt) => Promise<void>,
  patience: number,
  stopping?: AbortSignal,
): Promise<void> {
  stopping?.throwIfAborted();
  const ending = new AbortController();
  const stop = (): void => ending.abort();
  const timer = setTimeout(() => ending.abort(new Error(`No answer within ${patience / SECOND} s.`)), patience);
  stopping?.addEventListener("abort", stop);
  try {
    await deliver({ now: Date.now(), signal: ending.signal });
  } catch (error) {
    throw ending.signal.aborted ? ending.signal.reason : error;
  } finally {
    clearTimeout(timer);
    stopping?.removeEventListener("abort", stop);
  }
}

/** Why a delivery failed, in one line that is safe to log. */
export function reasonOf(failure: unknown, { redact }: Receiver): string {
  let error = failure as Error;
  // `fetch` wraps the cause, and a host with several addresses has an error for each.
  while (error.cause instanceof Error || error instanceof AggregateError)
    error = error instanceof AggregateError ? error.errors[0] : error.cause;
  const reason = oneLine(redact(error.message)).trim();
  return reason.length > MAX_REASON ? `${reason.slice(0, MAX_REASON)}...` : reason;
}
