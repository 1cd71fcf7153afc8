import { execFile } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { eventually, startRun } from "../service/running.ts";
import { PROGRAM, projectPath, scratchFolder, sludgetwin } from "../support/cli.ts";

const { path } = scratchFolder();
const page = readFileSync(projectPath("docs/tutorial.md"), "utf8");
const linesIn = (language) =>
  [...page.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\n\`\`\``, "gs"))].flatMap(([, block]) => block.split("\n"));

it("shows the finished plant file's own lines", () => {
  const finished = readFileSync(projectPath("examples/tutorial/plant.yaml"), "utf8").split("\n");
  expect(finished).toEqual(expect.arrayContaining(linesIn("yaml")));
});

it("leads from the export to a running twin, with the results that it shows", { timeout: 180_000 }, async () => {
  symlinkSync(projectPath("examples"), path("examples"));
  const commands = linesIn("sh");
  const [, plant, data] = /^sludgetwin run (\S+) --data (\S+)$/.exec(commands.pop());
  const script = ['sludgetwin() { "$NODE" "$PROGRAM" "$@"; }', ...commands].join("\n");
  const env = { ...process.env, NODE: process.execPath, PROGRAM };
  const { stdout } = await promisify(execFile)("sh", ["-ec", script], { cwd: path("."), env });
  for (const shown of linesIn("text")) expect(stdout).toContain(shown);
  expect(stdout).toMatch(/2026-03-20 09:\d\d +toxicity firing/);

  const [calibrated, folder] = [path(`riverside/${plant}`), path(`riverside/${data}`)];
  expect(Number(/COD: ([\d.]+)/.exec(readFileSync(calibrated, "utf8"))[1]) / 380).toBeCloseTo(1.15, 1);
  // The last command runs on free ports.
  const twin = await startRun([calibrated], folder);
  await twin.client.publishAsync("sludgetwin/riverside/AT202", "0.75", { qos: 1 });
  await eventually(async () =>
    expect((await sludgetwin("export", calibrated, "--data", folder)).stdout).toContain("AT202,0.75"),
  );
  expect(await twin.stop("SIGINT")).toBe(0);
});
