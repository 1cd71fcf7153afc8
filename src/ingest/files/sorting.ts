import { InputError } from "../../plant/input-error.ts";
import { LIMITS } from "./limits.ts";
import { type PlacedReading, RowReader } from "./row-reader.ts";
import type { Survey } from "./survey.ts";

const BATCH_READINGS = 4096;
const QUALITIES = ["good", "uncertain", "bad"] as const;

export function refuseIfUnsortable({ source, ascending, readings }: Survey): void {
  if (ascending || readings <= LIMITS.unsortedReadings) return;
  const cause = `is not in time order, and has more than the ${LIMITS.unsortedReadings} readings that can be sorted`;
  throw new InputError(`${source.table.file} ${cause}. Export it oldest first, or in several files.`);
}

/** The readings of one file, oldest first. */
export function inTimeOrder(survey: Survey): AsyncGenerator<PlacedReading[]> {
  const batches = new RowReader(survey.source, survey.period, survey.remarks).batches();
  return survey.ascending ? batches : sorted(batches, survey);
}

/** Holds the readings in typed arrays, which take a quarter of the room that objects do. */
async function* sorted(
  batches: AsyncIterable<PlacedReading[]>,
  { readings, remarks }: Survey,
): AsyncGenerator<PlacedReading[]> {
  const [times, values] = [new Float64Array(readings), new Float64Array(readings)];
  const [ranks, lines] = [new Uint32Array(readings), new Uint32Array(readings)];
  const qualities = new Uint8Array(readings);
  const sensors: string[] = [];
  let count = 0;
  for await (const batch of batches) {
    for (const reading of batch) {
      times[count] = reading.time;
      values[count] = reading.value;
      ranks[count] = reading.rank;
      lines[count] = reading.line;
      qualities[count++] = QUALITIES.indexOf(reading.quality);
      sensors[reading.rank] = reading.sensor;
    }
  }
  const order = Array.from({ length: Math.min(count, readings) }, (_, i) => i).sort((a, b) => times[a] - times[b]);
  for (let first = 0; first < order.length; first += BATCH_READINGS) {
    yield order.slice(first, first + BATCH_READINGS).map((i) => ({
      sensor: sensors[ranks[i]],
      time: times[i],
      value: values[i],
      quality: QUALITIES[qualities[i]],
      rank: ranks[i],
      line: lines[i],
      remarks,
    }));
  }
}
