import type { Command } from "commander";
import { remark } from "./output.ts";

const HELP = `
The copy is a data folder as it stood at one instant. To restore it, run on it.

Example:
  sludgetwin backup --data data --out backups/monday`;

export function addBackup(program: Command): void {
  program
    .command("backup")
    .description("copy a data folder, even while the service runs")
    .requiredOption("--data <folder>", "the data folder of run")
    .requiredOption("--out <folder>", "a new or empty folder for the copy")
    .addHelpText("after", HELP)
    .action(backup);
}

async function backup({ data, out }: { data: string; out: string }): Promise<void> {
  // Loaded here, so that the other commands do not need SQLite's native library.
  const { backUp } = await import("../service/store/backup.ts");
  remark(`Copied ${data} to ${out}, and checked it: ${(backUp(data, out) / 1e6).toFixed(1)} MB.`);
}
