import type { Reading } from "../../plant/reading.ts";
import type { PlacedReading } from "./row-reader.ts";
import { inTimeOrder } from "./sorting.ts";
import type { Survey } from "./survey.ts";

interface Stream {
  batches: AsyncGenerator<PlacedReading[]>;
  held: PlacedReading[];
  /** Nothing earlier than this is still to come from it. */
  reached: number;
}

/** Merges files by time. Each is opened only when its first reading is due, so daily files are read one by one. */
export async function* mergeByTime(surveys: Survey[]): AsyncGenerator<Reading[]> {
  let streams = surveys.map(
    (survey): Stream => ({ batches: inTimeOrder(survey), held: [], reached: survey.span.from }),
  );
  try {
    while (streams.length > 0) {
      const behind = streams.reduce((least, other) => (other.reached < least.reached ? other : least));
      const next = await behind.batches.next();
      if (!next.done) for (const reading of next.value) behind.held.push(reading);
      behind.reached = next.done ? Infinity : next.value[next.value.length - 1].time;

      const horizon = streams.reduce((least, { reached }) => Math.min(least, reached), Infinity);
      let due: PlacedReading[] = [];
      for (const stream of streams)
        if (stream.held[0]?.time < horizon) due = due.concat(takeBefore(stream.held, horizon));
      streams = streams.filter(({ reached, held }) => reached < Infinity || held.length > 0);
      if (due.length > 0) yield withoutRepeats(due.sort((a, b) => a.time - b.time || a.rank - b.rank));
    }
  } finally {
    for (const { batches } of streams) await batches.return(undefined);
  }
}

function takeBefore(held: PlacedReading[], horizon: number): PlacedReading[] {
  return held.splice(0, held.findLastIndex(({ time }) => time < horizon) + 1);
}

/** Exports that overlap hold the same readings twice. */
function withoutRepeats(sorted: PlacedReading[]): Reading[] {
  const readings: Reading[] = [];
  let first: PlacedReading | undefined;
  let seen: Set<string> | undefined;
  for (const reading of sorted) {
    const { sensor, time, value, quality, rank, line, remarks } = reading;
    if (first?.time === time && first.rank === rank) {
      seen ??= new Set([`${first.value} ${first.quality}`]);
      if (seen.has(`${value} ${quality}`)) {
        remarks.skip("reading", "it repeats another", line, sensor);
        continue;
      }
      seen.add(`${value} ${quality}`);
      remarks.assume("reading", "its sensor has another value for the same time, and both were kept", line, sensor);
    } else {
      first = reading;
      seen = undefined;
    }
    readings.push({ sensor, time, value, quality });
  }
  return readings;
}
