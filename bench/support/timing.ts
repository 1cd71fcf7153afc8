/** In seconds. CPU time is that of all threads, so it includes V8's compilers and its garbage collector. */
export interface Timing {
  wall: number;
  cpu: number;
}

/** Gives a function that tells the time since this call. */
export function stopwatch(): () => Timing {
  const [began, cpuBefore] = [performance.now(), process.cpuUsage()];
  return () => {
    const { user, system } = process.cpuUsage(cpuBefore);
    return { wall: (performance.now() - began) / 1000, cpu: (user + system) / 1e6 };
  };
}

export function timed<T>(work: () => T): Timing & { result: T } {
  const elapsed = stopwatch();
  const result = work();
  return { ...elapsed(), result };
}

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];
const mean = (values: number[]): number => values.reduce((sum, value) => sum + value) / values.length;

const summarise =
  (summary: (values: number[]) => number) =>
  (timings: Timing[]): Timing => ({
    wall: summary(timings.map(({ wall }) => wall)),
    cpu: summary(timings.map(({ cpu }) => cpu)),
  });

export const medianTiming = summarise(median);
export const meanTiming = summarise(mean);

const seconds = (time: number): string => (time < 1 ? `${(1000 * time).toPrecision(3)} ms` : `${time.toFixed(2)} s`);

export const timingText = ({ wall, cpu }: Timing): string => `${seconds(cpu)} of CPU (${seconds(wall)} by the clock)`;

export const speedUpText = (ours: Timing, theirs: Timing): string =>
  `${(theirs.cpu / ours.cpu).toFixed(1)} times faster in CPU time (${(theirs.wall / ours.wall).toFixed(1)} by the clock)`;

/** Prints the verdict. A miss makes the whole run fail. */
export function judge(target: string, met: boolean): void {
  console.log(`Target, ${target}: ${met ? "met" : "MISSED"}`);
  if (!met) process.exitCode = 1;
}
