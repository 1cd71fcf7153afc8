export const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

function covariance(a: number[], b: number[]): number {
  const [meanA, meanB] = [mean(a), mean(b)];
  return mean(a.map((value, i) => (value - meanA) * (b[i] - meanB)));
}

export const deviation = (values: number[]): number => Math.sqrt(covariance(values, values));

export const correlation = (a: number[], b: number[]): number => covariance(a, b) / (deviation(a) * deviation(b));
