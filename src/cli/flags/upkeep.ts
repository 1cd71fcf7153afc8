import type { Command, OptionValues } from "commander";
import type { UpkeepSettings } from "../../service/parts/upkeep.ts";

export function addUpkeepFlags(command: Command): void {
  void command;
}

export function upkeepSettings(flags: OptionValues): UpkeepSettings {
  return { ...flags.none };
}
