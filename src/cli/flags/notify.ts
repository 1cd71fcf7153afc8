import { readFileSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Command, OptionValues } from "commander";
import { parseReceivers, type ReceiverFile } from "../../alerts/notify/receiver-file.ts";
import { InputError } from "../../plant/input-error.ts";
import { YamlFile } from "../../plant/yaml-file.ts";
import { decode } from "../../plant/yaml-text.ts";
import type { NotifySettings } from "../../service/parts/notify.ts";
import { secret } from "./secret.ts";

const MAX_SECRET_BYTES = 16 * 1024;

export function addNotifyFlags(command: Command): void {
  command.option("--notify <file>", "the receivers of alerts: chat, e-mail, SCADA and others");
}

export function notifySettings(flags: OptionValues): NotifySettings {
  return flags.notify === undefined ? {} : { notify: readReceivers(flags.notify) };
}

export function readReceivers(path: string, only?: string[]): ReceiverFile {
  return parseReceivers(
    YamlFile.read(path),
    (source) => ("env" in source ? fromEnvironment(source.env) : fromFile(resolve(dirname(path), source.file))),
    only,
  );
}

function fromEnvironment(name: string): string {
  const value = secret(name);
  if (!value) throw new InputError(`the environment has no ${name}. Set it, or name a file in ${name}_FILE.`);
  return value;
}

function fromFile(path: string): string {
  try {
    if (statSync(path).size > MAX_SECRET_BYTES) throw new InputError(`${path} is larger than the limit of 16 KiB.`);
    const value = decode(path, readFileSync(path)).replace(/[\r\n]+$/, "");
    if (!value) throw new InputError(`${path} is empty.`);
    return value;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code ? new InputError(`${path} cannot be read (${code}).`) : error;
  }
}
