import { z } from "zod";
import { alarmsSchema } from "./alarm-settings.ts";
import { field, flag, formatVersion, identifier, quantity, type SensorUnits, sensorFields } from "./fields.ts";
import { planningSchema } from "./planning.ts";
import { respirometerSchema } from "./respirometer.ts";
import { sensorName, sensorSchema } from "./sensor.ts";
import { mqttSchema } from "./sources.ts";
import { readZoneName } from "./time-zone.ts";
import { KINDS } from "./units.ts";

const MAX_TANKS = 50;
const MAX_RIVALS = 8;

/** Text whose unit only the process model knows. */
const modelValues = z.record(z.string(), z.string()).default({});
const share = quantity(KINDS.number, "share");
const duration = quantity(KINDS.duration);
const concentration = quantity(KINDS.concentration);
const label = z
  .string()
  .regex(/^[\p{L}\p{N}][\p{L}\p{N}_-]{0,63}$/u, "must hold only letters, digits, - and _, and at most 64 of them.")
  .refine((name) => !(name in Object.prototype), "is a reserved word. Choose another name.");

/** The sensors are read first, because any other entry may name one. */
export const sensorsSchema = z.object({
  name: label,
  sensors: z.record(sensorName, sensorSchema).default({}),
});

const doseResponse = { IC50: concentration, IC20: concentration.optional() };

const toxicant = z.strictObject({
  ...doseResponse,
  decay: quantity(KINDS.rate, "not negative").default(0),
  kills: quantity(KINDS.rate, "not negative").default(0),
  inhibits: z.union([z.array(z.string()), z.record(z.string(), z.strictObject(doseResponse).partial())]).optional(),
});

// The defaults are those of the IWA benchmark's Takács settler.
const layers = z.strictObject({
  area: quantity(KINDS.area),
  depth: quantity(KINDS.length),
  feedLayer: field(Number)
    .pipe(z.number("must be 2 to 9.").int("must be 2 to 9.").min(2, "must be 2 to 9.").max(9, "must be 2 to 9."))
    .default(5),
  v0: quantity(KINDS.speed).default(474),
  v0_max: quantity(KINDS.speed).default(250),
  r_h: quantity(KINDS.specificVolume).default(0.000576),
  r_p: quantity(KINDS.specificVolume).default(0.00286),
  f_ns: share.default(0.00228),
  X_t: concentration.default(3000),
  initial: z.record(z.string(), z.union([z.string(), z.array(z.string()).length(10, "needs ten layers.")])).default({}),
});

const rival = z.strictObject({
  model: z.string().optional(),
  parameterSet: z.string().optional(),
  parameters: modelValues,
  track: z.array(z.string()).default([]),
});

const fewRivals = (rivals: object): boolean => Object.keys(rivals).length <= MAX_RIVALS;

const phase = z.strictObject({
  phase: z.enum(["fill", "aerated-fill", "mix", "react", "settle", "draw", "idle"]),
  for: duration,
});

// The return type is the plant file's type, so it is left to inference.
export function plantSchema(sensors: SensorUnits) {
  const { source, sensor } = sensorFields(sensors);

  const aeration = z.strictObject({
    kLa: source(KINDS.rate).optional(),
    airflow: source(KINDS.flow).optional(),
    oxygen: source(KINDS.concentration).optional(),
    switch: sensor(KINDS.number).optional(),
    timer: z.strictObject({ on: duration, off: duration }).optional(),
    kLaOff: quantity(KINDS.rate, "not negative").default(0),
    efficiency: share.default(0.15),
    control: z
      .strictObject({
        oxygen: source(KINDS.concentration),
        ammonium: source(KINDS.concentration).optional(),
        ammoniumIn: label.optional(),
        minOxygen: concentration.default(0.3),
      })
      .optional(),
  });

  const tank = z.strictObject({
    name: label,
    volume: quantity(KINDS.volume),
    feed: share.optional(),
    aeration: aeration.optional(),
    initial: modelValues,
  });

  return z.strictObject({
    version: formatVersion,
    name: label,
    timezone: field(readZoneName).prefault("UTC"),
    model: z.string().default("asm1"),
    parameterSet: z.string().optional(),
    parameters: modelValues,
    parametersAt: quantity(KINDS.temperature, "any").optional(),
    temperature: source(KINDS.temperature, "any").optional(),
    oxygenSaturation: concentration.optional(),
    tanks: z.array(tank).min(1, "needs at least one tank.").max(MAX_TANKS, `may list at most ${MAX_TANKS} tanks.`),
    recycles: z.array(z.strictObject({ from: label, to: label, flow: source(KINDS.flow) })).default([]),
    settler: z
      .strictObject({
        return: source(KINDS.flow).optional(),
        waste: source(KINDS.flow).optional(),
        sludgeAge: duration.optional(),
        layers: layers.optional(),
      })
      .optional(),
    influent: z
      .object({ flow: source(KINDS.flow).optional(), fractions: z.record(z.string(), share).default({}) })
      .catchall(z.string())
      .optional(),
    cycle: z
      .strictObject({
        startsOn: sensor().optional(),
        exchange: share,
        waste: share.default(0),
        phases: z.array(phase).min(1, "needs at least one phase."),
        dose: modelValues,
      })
      .optional(),
    toxicants: z.record(identifier, toxicant).default({}),
    protection: z
      .strictObject({
        calamityBasin: quantity(KINDS.volume).optional(),
        sludgeStorage: share.optional(),
        bypass: flag.default(false),
        hydraulicCapacity: quantity(KINDS.flow).optional(),
        toBasin: source(KINDS.number, "share").optional(),
        fromBasin: source(KINDS.flow).optional(),
        toBypass: source(KINDS.number, "share").optional(),
      })
      .optional(),
    respirometer: respirometerSchema({ source, sensor }).optional(),
    sensors: z.unknown().optional(),
    track: z.array(z.string()).optional(),
    structure: z
      .strictObject({
        name: label.optional(),
        rivals: z.record(label, rival).refine(fewRivals, `may name at most ${MAX_RIVALS} rivals.`),
      })
      .optional(),
    limits: modelValues,
    alarms: alarmsSchema.prefault({}),
    planning: planningSchema.optional(),
    mqtt: mqttSchema.optional(),
    /** How long the twin waits for stragglers before it closes a step. */
    wait: duration.default(5 / 86_400),
  });
}

export type PlantSettings = z.output<ReturnType<typeof plantSchema>>;
