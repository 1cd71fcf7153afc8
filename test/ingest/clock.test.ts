import { expect, it } from "vitest";
import { advanceClock, newClock } from "../../src/ingest/clock.ts";
import { MINUTE } from "../../src/plant/time.ts";

/** Entries such as `a5` are a sensor and a minute; `t5` is a tick. */
function after(entries) {
  const clock = newClock();
  const seen = { admitted: [], ahead: [] };
  for (const text of entries.split(" ")) {
    const [sensor, time] = [text[0], Number(text.slice(1)) * MINUTE];
    const admission = advanceClock(
      clock,
      sensor === "t" ? { tick: time } : { sensor, time, value: 1, quality: "good" },
    );
    for (const key of ["admitted", "ahead"]) seen[key].push(...admission[key].map((r) => r.sensor + r.time / MINUTE));
  }
  return { now: clock.now / MINUTE, admitted: seen.admitted.join(" "), ahead: seen.ahead.join(" ") };
}

it.each([
  ["follows the readings, and never goes back", "a0 a10 b5 t3", 10, "a0 a10 b5", ""],
  ["goes on with ticks", "a0 t90", 90, "a0", ""],
  ["holds a lone leap back", "a0 b0 c0 a500", 0, "a0 b0 c0", ""],
  ["calls a leap wrong when another sensor goes on", "a0 b0 c0 a500 b5", 5, "a0 b0 c0 b5", "a500"],
  ["does not take a straggler for a contradiction", "a0 b5 c5 a500 b1", 5, "a0 b5 c5 b1", ""],
  ["crosses a gap with most of the sensors", "a0 b0 c0 a500 b500 c500", 500, "a0 b0 c0 a500 b500 c500", ""],
  ["crosses a gap no further than the majority", "a0 b0 c0 a9000 b500", 500, "a0 b0 c0 b500", "a9000"],
  ["follows a plant's only sensor", "a0 a500", 500, "a0 a500", ""],
  ["follows one that goes on alone for an hour", "a0 b0 c0 a100 a130 a160", 160, "a0 b0 c0 a100 a130 a160", ""],
  ["admits a leap that a tick reaches", "a0 b0 c0 a50 t49 t50", 50, "a0 b0 c0 a50", ""],
  ["gives no vote to a sensor that is quiet for a day", "a0 b0 c0 t2000 a2000 a2500", 2500, "a0 b0 c0 a2000 a2500", ""],
  [
    "does not wait for sensors that seldom report",
    "c0 d0 e0 t70 a70 b70 a500 b500",
    500,
    "c0 d0 e0 a70 b70 a500 b500",
    "",
  ],
  ["waits for sensors that report hourly", "c0 d0 e0 t60 a60 b60 a500 b500", 60, "c0 d0 e0 a60 b60", ""],
  ["holds back the only busy sensor's leap", "c0 t70 a70 a500", 70, "c0 a70", ""],
  ["admits a leap that a new sensor reaches", "a0 b0 a30 c15 d30 b31", 31, "a0 b0 c15 a30 d30 b31", ""],
])("%s", (_, entries, now, admitted, ahead) => {
  expect(after(entries)).toEqual({ now, admitted, ahead });
});
