#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { SolverError } from "../model/solver/integrator.ts";
import { InputError } from "../plant/input-error.ts";
import { remark } from "./output.ts";

const BAD_INPUT = 2;

/** Loading them all takes longer than most take to run, so only the one that is asked for is loaded. */
const COMMANDS: Record<string, () => Promise<(program: Command) => void>> = {
  demo: async () => (await import("./demo.ts")).addDemo,
  init: async () => (await import("./init.ts")).addInit,
  check: async () => (await import("./check.ts")).addCheck,
  run: async () => (await import("./run.ts")).addRun,
  replay: async () => (await import("./replay.ts")).addReplay,
  incidents: async () => (await import("./incidents.ts")).addIncidents,
  export: async () => (await import("./export.ts")).addExport,
  backup: async () => (await import("./backup.ts")).addBackup,
  notify: async () => (await import("./notify.ts")).addNotify,
  dashboards: async () => (await import("./dashboards.ts")).addDashboards,
  simulate: async () => (await import("./simulate.ts")).addSimulate,
  fit: async () => (await import("./fit.ts")).addFit,
  plan: async () => (await import("./plan.ts")).addPlan,
  models: async () => (await import("./models.ts")).addModels,
  derive: async () => (await import("./derive.ts")).addDerive,
};

const { version, description } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
const program = new Command("sludgetwin").description(description).version(version).exitOverride();
const asked = process.argv[2];
for (const load of Object.hasOwn(COMMANDS, asked) ? [COMMANDS[asked]] : Object.values(COMMANDS))
  (await load())(program);

// A reader that has seen enough, such as `head`, is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
  process.exit(0);
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  else if (error instanceof InputError || error instanceof SolverError) {
    remark(`sludgetwin: ${error.message}`);
    process.exitCode = BAD_INPUT;
  } else throw error;
}
