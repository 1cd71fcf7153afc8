import { z } from "zod";
import { field, flag, unitField } from "./fields.ts";
import { InputError, quoted } from "./input-error.ts";
import { type MessagePath, parseMessagePath, TAG } from "./message-path.ts";
import { sameKind, type Unit } from "./units.ts";
import type { YamlFile } from "./yaml-file.ts";

const TIME_FORMATS = ["iso", "local", "epoch-s", "epoch-ms", "epoch-us", "epoch-ns"] as const;
const QUALITY_CODES = ["opc-da", "opc-ua", "zero-good", "one-good", "ignore"] as const;
const PATHS = ["records", "name", "value", "time", "quality"] as const;

export const SPARKPLUG = "spBv1.0/";
const SPARKPLUG_DATA = /^spBv1\.0\/[^/]+\/(NDATA|DDATA\/[^/]+)\/[^/]+$/;

/** How a sensor's readings are found in the messages on its topic. */
export interface Feed extends Partial<Record<(typeof PATHS)[number], MessagePath>> {
  format: "json" | "msgpack" | "sparkplug";
  /** Its name at the source. */
  tag: string;
  timeFormat: (typeof TIME_FORMATS)[number];
  qualityCodes?: (typeof QUALITY_CODES)[number];
  /** reading = what is sent × gain + shift */
  conversion?: { gain: number; shift: number };
  /** Whether a Sparkplug node may be asked to send its births again. */
  rebirth: boolean;
}

export const PLAIN_FEED: Feed = { format: "json", tag: "", timeFormat: "iso", rebirth: true };

export const topicField = z
  .string()
  .regex(/^[^#+\0$][^#+\0]{0,999}$/, "must be an MQTT topic without the wildcards + and #, and not start with $.");

const number = field((text) => {
  if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
  throw new InputError(`${quoted(text)} is not a number. Write it like 0.1.`);
});
const span = z.tuple([number, number], "must be two numbers, such as [4, 20].");
const path = field(parseMessagePath).optional();

const shared = {
  format: z.enum(["json", "msgpack"]).optional(),
  records: path,
  name: path,
  value: path,
  time: path,
  timeFormat: z.enum(TIME_FORMATS).optional(),
  quality: path,
  qualityCodes: z.enum(QUALITY_CODES).optional(),
  rebirth: flag.optional(),
};

/** What all of a plant's MQTT sensors share. */
export const mqttSchema = z.strictObject({ topic: topicField.optional(), ...shared });

/** What one sensor adds or overrides. `plain` takes nothing from the plant's section. */
export const sensorMqttSchema = z.union([
  z.string().regex(/^plain$/, "must be plain, or settings such as { tag: AT204 }."),
  z.strictObject({
    tag: z.string().min(1, "must not be empty.").optional(),
    ...shared,
    unit: unitField.optional(),
    scale: z.union([number, z.strictObject({ from: span, to: span })]).optional(),
    offset: number.optional(),
  }),
]);

type OwnSettings = Exclude<z.output<typeof sensorMqttSchema>, string>;

const sectionSchema = z.object({ mqtt: mqttSchema.default({}) });

/** A sensor's own settings over those of its plant. */
export function sourceOf(
  file: YamlFile,
  plant: string,
  sensor: string,
  entry: { unit: Unit; topic?: string; mqtt?: z.output<typeof sensorMqttSchema> },
): { topic: string; feed: Feed } {
  const own: OwnSettings = typeof entry.mqtt === "object" ? entry.mqtt : {};
  const settings = { ...(entry.mqtt === "plain" ? {} : file.parse(sectionSchema).mqtt), ...own };
  const { tag = sensor, timeFormat = "iso", qualityCodes, rebirth = true } = settings;
  const tagged = (text: string): string => text.split(TAG).join(tag);
  const given = entry.topic ?? settings.topic;
  const topic = given === undefined ? `sludgetwin/${plant}/${sensor}` : tagged(given);
  const conversion = file.at(["sensors", sensor, "mqtt"], () => conversionOf(own, entry.unit));
  const feed: Feed = { format: settings.format ?? "json", tag, timeFormat, qualityCodes, conversion, rebirth };
  if (!topic.startsWith(SPARKPLUG)) {
    for (const key of PATHS) feed[key] = settings[key] && { ...settings[key], keys: settings[key].keys.map(tagged) };
    return { topic, feed };
  }
  if (!SPARKPLUG_DATA.test(topic))
    file.fail(
      entry.topic ? ["sensors", sensor, "topic"] : ["mqtt", "topic"],
      "for Sparkplug, write spBv1.0/GROUP/NDATA/NODE or spBv1.0/GROUP/DDATA/NODE/DEVICE.",
    );
  const needless = Object.keys(own).find((key) => key in shared && key !== "rebirth");
  if (needless) file.fail(["sensors", sensor, "mqtt", needless], "Sparkplug fixes this. Name the metric with tag.");
  return { topic, feed: { ...PLAIN_FEED, format: "sparkplug", tag, conversion, rebirth } };
}

/** First the scale, then the offset, and then from the unit that is sent to the sensor's own. */
function conversionOf({ scale, offset, unit: given }: OwnSettings, unit: Unit): Feed["conversion"] {
  if ((scale ?? offset ?? given) === undefined) return undefined;
  const sent = given ?? unit;
  if (!sameKind(sent, unit)) throw new InputError(`${sent.text} cannot be converted to the sensor's ${unit.text}.`);
  const { from, to } = typeof scale === "object" ? scale : { from: [0, 1], to: [0, scale ?? 1] };
  const slope = (to[1] - to[0]) / (from[1] - from[0]);
  const intercept = to[0] - slope * from[0] + (offset ?? 0);
  if (slope === 0 || !Number.isFinite(slope))
    throw new InputError("the scale must not be zero, nor its two ends equal.");
  return {
    gain: (slope * sent.factor) / unit.factor,
    shift: (intercept * sent.factor + sent.offset - unit.offset) / unit.factor,
  };
}

/** Whether a message on its topic holds this sensor's reading and no other. */
export const isAlone = ({ format, records, name, value }: Feed): boolean =>
  format !== "sparkplug" && !records && !name && !value;

/** Whether two sensors on one topic could not be told apart. */
export function clash(a: Feed = PLAIN_FEED, b: Feed = PLAIN_FEED): boolean {
  const place = ({ format, records, name, value, tag }: Feed): string =>
    JSON.stringify([records?.keys, value?.keys, (name || format === "sparkplug") && tag]);
  return isAlone(a) || isAlone(b) || a.format !== b.format || place(a) === place(b);
}
