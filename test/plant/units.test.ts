import { expect, it } from "vitest";
import { InputError } from "../../src/plant/input-error.ts";
import { fromInternal, KINDS, parseQuantity, parseUnit, sameKind } from "../../src/plant/units.ts";

it.each([
  ["770 m3/h", 18480],
  ["770 m³/h", 18480],
  ["10 L/s", 864],
  ["1 MGD", 3785.411784],
  ["2 ML/d", 2000],
  ["2 ml", 2e-6],
  ["1 gpm", 5.45099296896],
  ["100 Nm3/h", 2400],
  ["15min", 1 / 96],
  ["0.4 /min", 576],
  ["0.4 min-1", 576],
  ["0.4 h⁻¹", 9.6],
  ["3 kg/m3", 3000],
  ["5 µg/l", 0.005],
  ["40 ppm", 40],
  ["2 mg N/l", 2],
  ["62.004 mg NO3/l", 14.007],
  ["50.04 mg/l as CaCO3", 1],
  ["0.2 meq/l", 0.2],
  ["1 mg/l/min", 1440],
  ["3e-6 l/(mg COD·min)", 4.32e-3],
  ["68 °F", 20],
  ["293.15 K", 20],
  ["15 %", 0.15],
  ["24/26", 24 / 26],
])("reads %s, and converts it back", (text, internal) => {
  const { value, unit } = parseQuantity(text);
  expect(value / internal).toBeCloseTo(1, 12);
  expect(fromInternal(value, unit) / (text === "24/26" ? internal : Number.parseFloat(text))).toBeCloseTo(1, 12);
});

it.each([
  ["2700", "needs a unit, as in 2700 m3"],
  ["2700 m3/h", "wrong kind of unit"],
  ["2,700 m3", "is ambiguous"],
  ["2 700 m3", "is ambiguous"],
  ["12 buckets", "is not a known unit"],
  ["12 m3/", "is not a known unit"],
  ["12 constructor", "is not a known unit"],
  ["large", "is not a quantity"],
  ["1e999 m3", "is not a finite number"],
])("refuses %j as a volume", (text, message) => {
  expect(() => parseQuantity(text, KINDS.volume)).toThrow(InputError);
  expect(() => parseQuantity(text, KINDS.volume)).toThrow(message);
});

it("tells a mass from an amount, but not one basis of mass from another", () => {
  expect(sameKind(parseUnit("mg/l"), parseUnit("mmol/l"))).toBe(false);
  expect(sameKind(parseUnit("mg N/l"), parseUnit("g COD/m3"))).toBe(true);
});
