/** How one sensor's forecasts at one lead have turned out. */
export interface TrackRecord {
  count: number;
  /** Mean squares of the forecast's error, and of the error of assuming no change. */
  error: number;
  persistence: number;
  /** The band's half-width over the root mean square error. */
  coverage: number;
}

const MEMORY = 300;
const MISSES = 0.05;
const FEWEST = 24;

export const newTrackRecord = (): TrackRecord => ({ count: 0, error: 0, persistence: 0, coverage: 2.2 });

/** `floor` is what the twin's own doubt calls for. */
export function halfWidth({ count, error, coverage }: TrackRecord, floor: number): number {
  return Math.max(coverage * Math.sqrt(error), floor * (count < FEWEST ? 3 : 1));
}

/** The band widens with each miss and narrows with each hit, so that 95 % fall inside whatever the errors' shape. */
export function settle(record: TrackRecord, error: number, unchangedError: number, inside: boolean): void {
  const share = 1 / Math.min(++record.count, MEMORY);
  record.error += share * (error ** 2 - record.error);
  record.persistence += share * (unchangedError ** 2 - record.persistence);
  record.coverage = Math.max(1, Math.min(6, record.coverage * Math.exp(0.03 * (Number(!inside) - MISSES))));
}

export function score({ count, error, persistence }: TrackRecord): number | undefined {
  return count < FEWEST || persistence === 0 ? undefined : Math.sqrt(error / persistence);
}
