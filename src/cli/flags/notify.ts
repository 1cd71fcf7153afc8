import type { Command, OptionValues } from "commander";
import type { NotifySettings } from "../../service/parts/notify.ts";

export function addNotifyFlags(command: Command): void {
  void command;
}

export function notifySettings(flags: OptionValues): NotifySettings {
  return { ...flags.none };
}
