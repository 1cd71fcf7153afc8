#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { SolverError } from "../model/solver/integrator.ts";
import { InputError } from "../plant/input-error.ts";
import { addBackup } from "./backup.ts";
import { addCheck } from "./check.ts";
import { addDashboards } from "./dashboards.ts";
import { addDemo } from "./demo.ts";
import { addDerive } from "./derive.ts";
import { addExport } from "./export.ts";
import { addFit } from "./fit.ts";
import { addIncidents } from "./incidents.ts";
import { addInit } from "./init.ts";
import { addModels } from "./models.ts";
import { addNotify } from "./notify.ts";
import { remark } from "./output.ts";
import { addPlan } from "./plan.ts";
import { addReplay } from "./replay.ts";
import { addRun } from "./run.ts";
import { addSimulate } from "./simulate.ts";

const BAD_INPUT = 2;

const { version, description } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
const program = new Command("sludgetwin").description(description).version(version).exitOverride();
addDemo(program);
addInit(program);
addCheck(program);
addRun(program);
addReplay(program);
addIncidents(program);
addExport(program);
addBackup(program);
addNotify(program);
addDashboards(program);
addSimulate(program);
addFit(program);
addPlan(program);
addModels(program);
addDerive(program);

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
