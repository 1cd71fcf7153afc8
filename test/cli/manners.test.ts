import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { constants } from "node:os";
import { Command } from "commander";
import { expect, it, onTestFinished } from "vitest";
import { openRecording } from "../../src/ingest/files/recording.ts";
import { readPlant } from "../../src/plant/plant.ts";
import { PROGRAM, projectPath, scratchFolder, sludgetwin } from "../support/cli.ts";

const { path } = scratchFolder();
const [plant, data] = ["plant.yaml", "export.csv"].map((name) => projectPath(`examples/tutorial/${name}`));

// With no listener the system ends the process, even in the middle of a solve. A shell shows that as 128 + 2.
it.each([
  ["replay", "stdout", [data, "--json"]],
  ["check", "stderr", [data]],
  ["fit", "stderr", [data, "--starts", "1000", "--write", path("fitted.yaml")]],
  ["simulate", "stdout", ["--for", "3000d", "--every", "5min"]],
])("stops %s on Ctrl-C, with no trace and no file", async (command, firstToSpeak, rest) => {
  const child = spawn(process.execPath, [PROGRAM, command, plant, ...rest]);
  onTestFinished(() => void child.kill("SIGKILL"));
  let stderr = "";
  child.stderr.on("data", (text) => {
    stderr += text;
  });
  child.stdout.resume();
  child[firstToSpeak].once("data", () => child.kill("SIGINT"));
  const [code, signal] = await once(child, "close");
  expect(code ?? 128 + constants.signals[signal]).toBe(130);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(readdirSync(path("."))).toEqual([]);
});

it("has examples in every command's help", { timeout: 60_000 }, async () => {
  const { stdout } = await sludgetwin("--help");
  const commands = [...stdout.split("Commands:")[1].matchAll(/^ {2}(?!help|sludgetwin)(\w+)/gm)].map(
    ([, name]) => name,
  );
  expect(commands).toEqual(expect.arrayContaining(["init", "check", "export"]));
  for (const name of commands) {
    let help = "";
    const program = new Command().configureOutput({ writeOut: (text) => (help += text) });
    (await import(`../../src/cli/${name}.ts`))[`add${name[0].toUpperCase()}${name.slice(1)}`](program);
    program.commands[0].outputHelp();
    expect(help, name).toMatch(/Examples?:\n.*sludgetwin /);
  }
});

it("shows the reader's first pass, and clears it", async () => {
  const shown = [];
  const progress = { show: (text) => shown.push(text), clear: () => shown.push("") };
  await openRecording([data], [...readPlant(plant).sensors.values()], { timezone: "UTC", progress });
  expect(shown.slice(-2)).toEqual(["Reading export.csv: 1441 rows", ""]);
});
