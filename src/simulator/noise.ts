/** Standard normal draws. Each name has its own stream, so adding a sensor leaves the others' noise as it was. */
export function normalStream(seed: number, name: string): () => number {
  let state = 0;
  for (const byte of Buffer.from(`${seed}/${name}`)) state = scramble(state + byte);
  const uniform = (): number => {
    state = (state + 0x9e3779b9) | 0;
    return (scramble(state) + 0.5) / 2 ** 32;
  };
  // Box and Muller (1958).
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

/** The finaliser of MurmurHash3. */
function scramble(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return (second ^ (second >>> 16)) >>> 0;
}

/** Noise of unit variance, in which each draw has the given correlation with the one before. */
export function autocorrelated(normal: () => number, correlation: number): () => number {
  let noise = normal();
  return () => {
    noise = correlation * noise + Math.sqrt(1 - correlation ** 2) * normal();
    return noise;
  };
}
