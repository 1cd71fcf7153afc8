import { type Command, Option } from "commander";
import type { Severity } from "../plant/events.ts";
import { readReceivers } from "./flags/notify.ts";
import { print } from "./output.ts";

const UNDELIVERED = 1;

const HELP = `
The test alert passes every filter, and needs no running service. The exit
status is 1 if any receiver did not take it.

Examples:
  sludgetwin notify test notify.yaml
  sludgetwin notify test notify.yaml on-call --severity critical`;

export function addNotify(program: Command): void {
  program
    .command("notify")
    .description("try the receivers of alerts")
    .addHelpText("after", HELP)
    .command("test")
    .description("send a test alert, and say for each receiver what happened")
    .argument("<file>", "the receivers, as for run --notify")
    .argument("[receiver...]", "only these")
    .addOption(
      new Option("--severity <level>", "of the test alert").choices(["warning", "critical"]).default("warning"),
    )
    .addHelpText("after", HELP)
    .action(test);
}

async function test(path: string, only: string[], { severity }: { severity: Severity }): Promise<void> {
  const file = readReceivers(path, only.length > 0 ? only : undefined);
  const { sendTestAlert } = await import("../service/notify/trial.ts");
  const trials = sendTestAlert(file, severity);
  const width = Math.max(...trials.map(({ receiver }) => receiver.length));
  for (const { receiver, failure } of trials) {
    const reason = await failure;
    if (reason !== undefined) process.exitCode = UNDELIVERED;
    await print(`${receiver.padEnd(width)}  ${reason === undefined ? "delivered" : `failed: ${reason}`}\n`);
  }
}
