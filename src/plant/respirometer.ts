import { z } from "zod";
import { field, quantity, type SensorFields } from "./fields.ts";
import { InputError } from "./input-error.ts";
import { KINDS, parseUnit } from "./units.ts";

const share = quantity(KINDS.number, "share");
const concentration = quantity(KINDS.concentration);
const properShare = quantity(KINDS.number).refine((value) => value < 1, "must be less than 1.");

// The defaults are those of Vanrolleghem et al. (1996), and ASM1's for oxygen.
const sludge = z.strictObject({
  Y_H: properShare.default(0.67),
  Y_A: properShare.default(0.24),
  i_XB: share.default(0.086),
  K_mH: concentration.default(2.25),
  K_mA: concentration.default(0.28),
  K_OH: concentration.default(0.2),
  K_OA: concentration.default(0.4),
  X_H: concentration.optional(),
  X_A: concentration.optional(),
});

const count = field((text) => {
  if (!/^[1-9]\d?$/.test(text)) throw new InputError("must be a whole number from 1 to 99.");
  return Number(text);
});

// The return type is part of the plant file's type, so it is left to inference.
export function respirometerSchema({ source, sensor }: SensorFields) {
  const injection = { dose: source(KINDS.volume, "positive"), signal: sensor(KINDS.number).optional() };
  return z.strictObject({
    volume: quantity(KINDS.volume),
    oxygen: sensor(KINDS.concentration),
    /** Clean water at 20 °C. */
    oxygenSaturation: concentration.default(9.09),
    calibration: z.strictObject({ ...injection, COD: concentration, ammonium: concentration }),
    sample: z.strictObject(injection),
    samplesPerCalibration: count.default(1),
    carryOver: share.optional(),
    renewal: sensor().optional(),
    titration: z
      .strictObject({
        base: sensor(KINDS.volume).optional(),
        acid: sensor(KINDS.volume).optional(),
        normality: quantity(parseUnit("meq/l")),
      })
      .refine(({ base, acid }) => base ?? acid, "needs a sensor for base, for acid or for both.")
      .optional(),
    sludge: sludge.prefault({}),
  });
}

export type RespirometerSettings = z.output<ReturnType<typeof respirometerSchema>>;

export const INJECTIONS = ["calibration", "sample"] as const;
export type InjectionKind = (typeof INJECTIONS)[number];

/** The sensor that says when this kind is injected, if there is one. */
export function signalOf(settings: RespirometerSettings, kind: InjectionKind): string | undefined {
  const { signal, dose } = settings[kind];
  return signal ?? (typeof dose === "string" ? dose : undefined);
}

/** The respirometer's sensors that report only when something happens. */
export function occasionalSensors(settings: RespirometerSettings): string[] {
  const { renewal, titration } = settings;
  const names = [...INJECTIONS.map((kind) => signalOf(settings, kind)), renewal, titration?.base, titration?.acid];
  return names.filter((name) => name !== undefined);
}

/** What is wrong with entries that are each valid alone. */
export function respirometerFault(settings: RespirometerSettings): string | undefined {
  const signals = INJECTIONS.map((kind) => signalOf(settings, kind));
  if (signals.filter(Boolean).length === 1)
    return "give a sensor for both kinds of injection, or for neither: they are then found from the oxygen alone.";
  const used = [settings.oxygen, ...occasionalSensors(settings)];
  if (new Set(used).size < used.length) return "names one sensor twice. Give each part its own.";
  for (const kind of INJECTIONS) {
    const { dose, signal } = settings[kind];
    if (signal && typeof dose === "string") return `${kind}.dose is a sensor, and so its own signal. Remove signal.`;
    if (typeof dose === "number" && dose >= settings.volume) return `${kind}.dose must be less than the volume.`;
  }
  return undefined;
}
