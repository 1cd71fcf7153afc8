import type { Command, OptionValues } from "commander";
import { InputError, quoted } from "../../plant/input-error.ts";
import { DAY } from "../../plant/time.ts";
import type { UpkeepSettings } from "../../service/parts/upkeep.ts";

/** An incident looks days back, and is replayed from a checkpoint before that. */
const LEAST_DAYS = 7;
const DAYS = { d: 1, w: 7, y: 366 };

export function addUpkeepFlags(command: Command): void {
  command
    .option(
      "--thin-after <age>",
      "older data keeps only each hour's extremes, or never (default: 90d)",
      age("--thin-after", "never"),
    )
    .option(
      "--keep <age>",
      "older readings, estimates and forecasts are deleted (default: forever)",
      age("--keep", "forever"),
    );
}

export function upkeepSettings({ thinAfter, keep }: OptionValues): Pick<UpkeepSettings, "thinAfter" | "keep"> {
  return { thinAfter, keep };
}

function age(flag: string, endless: string): (text: string) => number {
  return (text) => {
    if (text === endless) return Number.POSITIVE_INFINITY;
    const [, count, unit] = /^(\d{1,5}) ?([dwy])$/.exec(text) ?? [];
    if (!unit) throw new InputError(`${flag}: ${quoted(text)} is no age. Write it like 90d, 12w or 5y, or ${endless}.`);
    const days = Number(count) * DAYS[unit as keyof typeof DAYS];
    if (days < LEAST_DAYS) throw new InputError(`${flag} must be at least 7d, so that incidents can be replayed.`);
    return days * DAY;
  };
}
