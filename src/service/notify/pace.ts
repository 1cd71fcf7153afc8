import { DAY, MINUTE, SECOND } from "../../plant/time.ts";

/** How long the notifiers wait for things, in milliseconds of wall time. */
export const PACE = {
  /** For a receiver's answer. */
  answer: 20 * SECOND,
  firstRetry: SECOND,
  longestRetry: MINUTE,
  /** The most that a receiver's Retry-After is granted. */
  longestPause: 15 * MINUTE,
  /** For a receiver to take a notice that it has refused. */
  refused: DAY,
  /** Between two showings of the same alarms to a mirror. */
  resend: MINUTE,
  /** For which an alarm's end is shown again, as Alertmanager asks: it forgets what it has not passed on in a restart. */
  resendEnd: 5 * MINUTE,
  /** Between two looks at a plant that is catching up. */
  look: 250,
  /** A twin that is behind its log is waited for until it has been `quiet` so long, and at `most` so long. */
  behindLog: { quiet: 30 * SECOND, most: 10 * MINUTE },
  /** The same for a log that is behind the wall clock, and may be being filled from a queue. */
  behindWall: { quiet: 3 * SECOND, most: MINUTE },
};

export type Pace = typeof PACE;
