import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { projectPath, scratchFolder, sludgetwin } from "./support/cli.ts";
import { describeWithShared, sharedPath } from "./support/shared.ts";

const scratch = scratchFolder();

const replay = (plant, file) => sludgetwin("replay", projectPath(`examples/${plant}/plant.yaml`), file, "--json");

describeWithShared("recorded cases", () => {
  it.concurrent.for([
    ["cases/carrousel", "carrousel"],
    ["cases/bsm1", "bsm1"],
    ["cases/bsm1-faults", "bsm1"],
    ["cases/textile", "textile"],
    ["cases/hospital", "hospital"],
    ["cases/hospital-creeping", "hospital"],
    ["data/tilburg", "tilburg"],
  ])("%s meets every target", { timeout: 900_000 }, async ([folder, plant], { expect }) => {
    const { status, stdout } = await replay(plant, sharedPath(`${folder}/data.csv`));
    expect(status).toBe(0);
    const score = spawnSync(process.execPath, [sharedPath("score.mjs"), sharedPath(folder)], {
      input: stdout,
      encoding: "utf8",
    });
    console.log(`${folder}\n${score.stdout}`);
    expect(score.stdout).toMatch(/^(\d+) of \1 targets met/m);
  });

  it("gives the first half of the events for the first half of a file, however the file was saved", async () => {
    const lines = readFileSync(sharedPath("cases/carrousel/data.csv"), "utf8").split("\n").slice(0, 4001);
    const european = lines.slice(0, 2008).join("\r\n").replaceAll(",", ";").replaceAll(".", ",");
    const [whole, half] = await Promise.all([
      replay("carrousel", scratch.write("whole.csv", lines.join("\n"))),
      replay("carrousel", scratch.write("half.csv", Buffer.from(`\ufeff${european}`, "utf16le"))),
    ]);
    const cut = lines[2007].split(",")[0];
    const expected = whole.stdout.split("\n").filter((line) => line && JSON.parse(line).time <= cut);
    expect(expected.length).toBeGreaterThan(1000);
    expect(half.stdout.trimEnd().split("\n")).toEqual(expected);
  });
});
