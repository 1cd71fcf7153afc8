/** A value with its standard deviation, at a time in days. */
export interface Point {
  day: number;
  value: number;
  deviation: number;
}

/** A curve that levels off, and how well it fits. */
export interface Approach {
  plateau: number;
  at(day: number): number;
  /** Its χ² less that of the best curve. */
  excess: number;
}

/** χ² for 95 % with one degree of freedom. */
const PLAUSIBLE = 3.84;

/** In 1/d, from 0.01 to about 2. */
const RATES = Array.from({ length: 56 }, (_, i) => 0.01 * 1.1 ** i);

/**
 * Every curve on a grid that fits the points nearly as well as the best, the best first. `sigmoid` allows a slow start,
 * as in logistic growth. Otherwise the approach is of first order.
 */
export function plausibleApproaches(points: Point[], sigmoid: boolean): Approach[] {
  const [first, last] = [points[0].day, points[points.length - 1].day];
  const turns = sigmoid ? Array.from({ length: 25 }, (_, i) => first + ((last - first) * (i - 8)) / 10) : [];
  const shapes = RATES.flatMap((rate) => [
    (day: number): number => Math.exp(-rate * (day - first)),
    ...turns.map(
      (turn) =>
        (day: number): number =>
          1 / (1 + Math.exp(rate * (day - turn))),
    ),
  ]);
  const fits = shapes.map((shape) => fitShape(points, shape)).filter(({ plateau }) => plateau > 0);
  fits.sort((a, b) => a.excess - b.excess);
  return fits
    .map((fit) => ({ ...fit, excess: fit.excess - fits[0].excess }))
    .filter(({ excess }) => excess <= PLAUSIBLE);
}

/** Weighted linear least squares for plateau + height × shape. */
function fitShape(points: Point[], shape: (day: number) => number): Approach {
  const sum = (term: (point: Point) => number): number =>
    points.reduce((total, point) => total + term(point) / point.deviation ** 2, 0);
  const weight = sum(() => 1);
  const [meanShape, meanValue] = [sum(({ day }) => shape(day)) / weight, sum(({ value }) => value) / weight];
  const height =
    sum(({ day, value }) => (shape(day) - meanShape) * value) / sum(({ day }) => (shape(day) - meanShape) ** 2);
  const plateau = meanValue - height * meanShape;
  const at = (day: number): number => plateau + height * shape(day);
  return { plateau, at, excess: sum(({ day, value }) => (value - at(day)) ** 2) };
}
