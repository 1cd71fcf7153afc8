import { describe, it } from "vitest";
import { projectPath, scratchFolder, sludgetwin } from "../support/cli.ts";
import { parseCsv } from "./runs.ts";

const { write } = scratchFolder();
const words = (line) => line.split(" ");

const plant = write(
  "plant.yaml",
  `name: pipe
tanks: [{ name: a, volume: 1 m3 }]
influent: { flow: Q }
sensors: { Q: { unit: m3/d, column: inflow } }
`,
);
const record = write("flow.csv", "t_d,inflow\n0,10\n1,30\n2,20\n");
const simulate = (flags, file = plant) => sludgetwin("simulate", file, ...words(flags));

describe.concurrent("simulate", () => {
  it("interpolates a record, repeats it, and ends on a row", async ({ expect }) => {
    const { stdout, stderr, status } = await simulate(
      `--inputs ${record} --for 102h --every 30h --columns effluent.flow`,
    );
    expect(stdout).toBe("t_d,effluent.flow\n0,10\n1.25,27.5\n2.5,15\n3.75,25\n4.25,27.5\n");
    expect(stderr).toContain("repeats from its start every 3 d");
    expect(status).toBe(0);
  });

  it("starts a dated record at its first reading, in the unit that it states", async ({ expect }) => {
    const dated = write("dated.csv", "time,inflow [m3/h]\n2026-03-02T06:00Z,1\n2026-03-03T06:00Z,2\n");
    const { stdout, stderr } = await simulate(`--inputs ${dated} --for 1d --every 12h`);
    expect(parseCsv(stdout)["influent.flow"]).toEqual([24, 36, 48]);
    expect(stderr).not.toContain("repeats");
  });

  it("runs Model 4 on the switching functions that derive prints", async ({ expect }) => {
    const [oxygen, model] = ["oxygen.csv", "model-4.yaml"].map((name) => projectPath(`examples/derco/${name}`));
    const derived = await sludgetwin(
      "derive",
      "switching",
      oxygen,
      ...words("--oxygen do --k-oh 0.26mg/l --k-oa 1.19mg/l --cycle 45min"),
    );
    const { stdout } = await simulate(`--inputs ${oxygen} --for 315min --every 45min --columns reactor.s3`, model);
    const { s3 } = parseCsv(derived.stdout);
    expect(s3).toHaveLength(8);
    expect(parseCsv(stdout)["reactor.s3"]).toEqual(s3.map((share) => expect.closeTo(share, 6)));
  });

  it.for([
    ["--for 14 --every 1h", '--for: "14" needs a unit'],
    ["--for 14d --every 1s", "1209601 rows, and the limit is 1000000"],
    ["--for 1d --every 1h --tolerance 0.5", "--tolerance must lie between"],
    ["--for 1d --every 1h", "plant.yaml:4:12: sensors.Q: the model needs this input."],
    ["--for 1d --every 1h --columns a.S_NH4", "Did you mean a.S_NH?"],
  ])("refuses %s", async ([flags, message], { expect }) => {
    expect(await simulate(flags)).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  });
});

describe.concurrent("models", () => {
  it("lists the built-in models with their sets", async ({ expect }) => {
    expect((await sludgetwin("models")).stdout).toMatch(/^titrimetric +Oxygen.*\n +sets: acetate, /m);
  });

  it("checks a file and prints its matrix", async ({ expect }) => {
    const file = write("mine.yaml", "title: Mine\nextends: surfactant-monod\n");
    const { stdout } = await sludgetwin("models", file);
    expect(stdout).toContain("Every process balances: COD.");
    expect(stdout).toMatch(/^growth on S1 +-1\.724 +1 +-0\.7241 +\.$/m);
  });
});

describe.concurrent("derive", () => {
  const rows = [0, 1, 2].map((t) => [t, 8, 7 - t / 10, 2 * t, 100 / 2 ** t]);
  const data = write("assay.csv", `t_min,O1,O2,acid,TOC\n${rows.join("\n")}\n`);
  const derive = (line) => sludgetwin("derive", ...words(line), data);

  it.for([
    [
      "uptake --inlet O1 --outlet O2 --flow 0.25l/min --volume 0.5l --lag 1min --window 4min",
      "t_min,r_O [mg/l/min]\n0,0.65\n1,0.7\n2,0.75\n",
    ],
    ["protons --acid acid --normality 0.05N --volume 2.5l", "t_min,Hp [meq/l]\n0,0\n1,-0.04\n2,-0.08\n"],
    [
      "protons --base acid --normality 0.05 --volume 2.5l --pulse 0.5ml --per-row",
      "t_min,Hp [meq/l]\n0,0\n1,0.02\n2,0.06\n",
    ],
    ["cod --toc TOC --ratio 3.7", "t_min,COD [mg/l]\n0,370\n1,185\n2,92.5\n"],
    ["indicators --toc TOC", "t_min,k2 [1/h]\n0,41.58883\n"],
  ])("%s", async ([line, csv], { expect }) => {
    expect(await derive(line)).toMatchObject({ status: 0, stdout: csv });
  });

  it.for([
    ["protons --acid TOC --normality 0.05N --volume 2.5l", "the total falls at reading 2"],
    ["uptake --inlet O1 --outlet O3 --flow 1l/min --volume 1l", 'has no readings of "O3"'],
    ["uptake --inlet O1 --outlet O2 --flow 1l/min --volume 1l", "Lengthen --window"],
  ])("refuses %s", async ([line, message], { expect }) => {
    expect(await derive(line)).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  });
});
