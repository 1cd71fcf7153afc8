import type { Command, OptionValues } from "commander";
import type { ConsoleSettings } from "../../service/parts/console.ts";
import { portFlag } from "./port.ts";

export function addConsoleFlags(command: Command): void {
  command.option("--port <number>", "the console's port", portFlag("--port"), 8080);
}

export function consoleSettings(flags: OptionValues): ConsoleSettings {
  return { port: flags.port };
}
