const CODES = new Set([
  -999, -999.9, -999.99, 9999, -9999, 9999.9, -9999.9, 99_999, -99_999, 999_999, -999_999, 32_767, -32_767, -32_768,
  65_535,
]);

/** What loggers write where they have no value. A large flow can also pass through one of these. */
export const isNoValueCode = (value: number): boolean => Math.abs(value) >= 999 && CODES.has(value);
