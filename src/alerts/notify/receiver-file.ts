import { z } from "zod";
import type { AlertKind } from "../../plant/events.ts";
import { flag, formatVersion } from "../../plant/fields.ts";
import { InputError, quoted, suggest } from "../../plant/input-error.ts";
import type { YamlFile } from "../../plant/yaml-file.ts";
import { address, consoleAddress, mailbox, type SecretReader, secretField, topicPrefix } from "./receiver-fields.ts";

const MAX_RECEIVERS = 50;
const MAX_MAILBOXES = 20;

export const ALERT_KINDS = Object.keys({
  toxicity: true,
  bypass: true,
  effluent: true,
  aeration: true,
  acclimatisation: true,
  sensor: true,
} satisfies Record<AlertKind, true>) as AlertKind[];

const TYPES = ["webhook", "slack", "teams", "email", "mqtt", "alertmanager", "grafana"] as const;
const WEB = ["http", "https"];

/** One value will do for a list of one. */
const listOf = <T>(item: z.ZodType<T>): z.ZodType<T[]> =>
  z.preprocess(
    (value) => (typeof value === "string" ? [value] : value),
    z.array(item).min(1, "must name at least one."),
  );

function receiverSchema(read: SecretReader) {
  const secret = secretField(read);
  const filter = {
    plants: listOf(z.string()).optional(),
    kinds: listOf(z.enum(ALERT_KINDS)).optional(),
    severity: z.enum(["warning", "critical"]).default("warning"),
  };
  const login = { user: z.string().optional(), password: secret((text) => text).optional() };
  const token = secret((text) => {
    if (/^[\x21-\x7e]+$/.test(text.trim())) return text.trim();
    throw new InputError("holds a space, or a character that no token has.");
  }).optional();
  const url = (schemes: string[]) => z.union([address(schemes).typed, secret(address(schemes).read)]);

  const byType = z.discriminatedUnion("type", [
    z.strictObject({ type: z.enum(["webhook", "alertmanager", "grafana"]), url: url(WEB), token, ...login, ...filter }),
    // Whoever knows such an address can post to the channel.
    z.strictObject({ type: z.enum(["slack", "teams"]), url: secret(address(WEB).read), ...filter }),
    z.strictObject({
      type: z.literal("email"),
      url: url(["smtp", "smtps"]),
      from: mailbox,
      to: listOf(mailbox).refine((to) => to.length <= MAX_MAILBOXES, `may name at most ${MAX_MAILBOXES} addresses.`),
      starttls: flag.default(true),
      ...login,
      ...filter,
    }),
    z.strictObject({
      type: z.literal("mqtt"),
      url: url(["mqtt", "mqtts", "ws", "wss"]),
      topic: topicPrefix.default("sludgetwin-alarms"),
      ...login,
      ...filter,
    }),
  ]);
  return z.looseObject({ type: z.enum(TYPES) }).pipe(byType as z.ZodType<z.output<typeof byType>, { type: Type }>);
}

type Type = (typeof TYPES)[number];

export type ReceiverSettings = z.output<ReturnType<typeof receiverSchema>> & { name: string };

/** A file of receivers, read and checked, with its secrets filled in. */
export interface ReceiverFile {
  file: YamlFile;
  /** Without a closing slash. */
  consoleUrl?: string;
  receivers: ReceiverSettings[];
}

const receiverName = z
  .string()
  .regex(/^[\p{L}\p{N}][\p{L}\p{N}_-]{0,63}$/u, "must hold only letters, digits, - and _, and at most 64 of them.");

/** With `only`, the other receivers are left unread, so that their secrets need not be at hand. */
export function parseReceivers(file: YamlFile, read: SecretReader, only?: string[]): ReceiverFile {
  const outline = file.parse(
    z.strictObject({
      version: formatVersion,
      console: consoleAddress.optional(),
      receivers: z.record(receiverName, z.unknown()),
    }),
  );
  const listed = Object.keys(outline.receivers);
  if (listed.length === 0 || listed.length > MAX_RECEIVERS)
    file.fail(["receivers"], `must name from 1 to ${MAX_RECEIVERS} receivers.`);
  for (const name of only ?? [])
    if (!listed.includes(name))
      throw new InputError(`${file.name} has no receiver ${quoted(name)}. ${suggest(name, listed)}`);

  const names = listed.filter((name) => only?.includes(name) ?? true);
  const schema = receiverSchema(read);
  const shape = Object.fromEntries(names.map((name) => [name, schema]));
  const { receivers } = file.parse(z.object({ receivers: z.object(shape) }));
  return {
    file,
    consoleUrl: outline.console,
    receivers: names.map((name) => checked(file, { ...receivers[name], name })),
  };
}

function checked(file: YamlFile, receiver: ReceiverSettings): ReceiverSettings {
  const { user, password, token } = receiver as { user?: string; password?: string; token?: string };
  const fail = (key: string, message: string): never => file.fail(["receivers", receiver.name, key], message);
  if (password && !user) fail("password", "needs a user. Add one.");
  if (user && !password && receiver.type !== "mqtt") fail("user", "needs a password. Add one.");
  if (user && token) fail("token", "cannot go with a user and a password. Keep one or the other.");
  return receiver;
}

/** A misspelt plant would silence its receiver. */
export function checkPlants({ file, receivers }: ReceiverFile, running: string[]): void {
  for (const { name, plants = [] } of receivers)
    for (const [i, plant] of plants.entries())
      if (!running.includes(plant))
        file.fail(["receivers", name, "plants", i], `${quoted(plant)} is not running here. ${suggest(plant, running)}`);
}
