export function figure(value: number, digits = 4): string {
  if (Math.abs(value) > 1e100) return value > 0 ? "∞" : "-∞";
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && (Math.abs(rounded) < 1e-4 || Math.abs(rounded) >= 1e7)
    ? rounded.toExponential()
    : String(rounded);
}
