import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { projectPath, scratchFolder, sludgetwin } from "../support/cli.ts";

const { write } = scratchFolder();
const plant = projectPath("templates/continuous.yaml");
const data = write(
  "brief.csv",
  "time,flow,nh4\n2026-03-06 08:00,500,1\n2026-03-06 08:15,500,1\n2026-03-06 08:20,500,1\n",
);

it.each(["6/3/2026", "06.03.2026 08:00", "6 March 2026"])("fit asks for the year first in --from %s", async (from) => {
  expect((await sludgetwin("fit", plant, data, "--from", from)).stderr).toMatch(/--from: .* year first/);
});

it("replay's summary ends at the last reading", async () => {
  expect((await sludgetwin("replay", plant, data)).stdout).toContain("2026-03-06 08:00 to 2026-03-06 08:20");
});

it("simulate runs cycles back to back without a record of their start signal, and fit asks for one", async () => {
  const template = projectPath("templates/sequencing-batch.yaml");
  const text = readFileSync(template, "utf8").replace("\ncycle:", "\ncycle:\n  startsOn: valve");
  const signalled = write("signalled.yaml", `${text}  valve: { unit: "-" }\n`);
  const run = (file) => sludgetwin("simulate", file, "--for", "12h", "--every", "1h", "--columns", "nh4");
  expect(await run(signalled)).toEqual({ ...(await run(template)), status: 0 });
  expect((await sludgetwin("fit", signalled, data)).stderr).toContain("it starts the cycles");
});

it("simulate leaves out a code for no value that is outside its sensor's range", async () => {
  const ranged = write("ranged.yaml", readFileSync(plant, "utf8").replace("typical: 500 m3/h", "range: [0, 2000]"));
  const inputs = write("coded.csv", "t_h,flow\n0,500\n1,9999\n2,500\n");
  const flags = ["--inputs", inputs, "--for", "1h", "--every", "1h", "--columns", "influent.flow"];
  expect((await sludgetwin("simulate", ranged, ...flags)).stdout).toMatch(/,12000\n.*,12000\n$/);
});
