import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, it, onTestFinished, vi } from "vitest";
import { readPlant } from "../../src/plant/plant.ts";
import { DAY, MINUTE } from "../../src/plant/time.ts";
import { SCENARIOS } from "../../src/simulator/scenarios.ts";
import { runVirtualPlant } from "../../src/simulator/virtual-plant.ts";
import { AWKWARD_NAMES, describeWithInflux, LOGIN } from "../influx/influxd.ts";
import { ditchText } from "../service/ditch.ts";
import { startRun } from "../service/running.ts";
import { PROGRAM, projectPath, scratchFolder } from "../support/cli.ts";
import { evaluate, open, provision } from "./provisioned.ts";

const LONG = 600_000;
const { path, write } = scratchFolder();
const env = { INFLUX_USERNAME: LOGIN.username, INFLUX_PASSWORD: LOGIN.password };
const patiently = (check) => vi.waitFor(check, { timeout: LONG, interval: 200 });
const unanswered = (answers) =>
  answers.flatMap(({ where, rows, empty }) =>
    rows.length === 0 ? where : empty.map((series) => `${where}: ${series}`),
  );

describeWithInflux("Grafana's queries", (influx) => {
  async function askAll(database, plantFile) {
    const ask = (query) => influx.query(database, query);
    const { dashboards, rules } = await provision(path(database), plantFile);
    const answers = [];
    for (const dashboard of dashboards) answers.push(...(await open(dashboard, ask)));
    for (const rule of rules) answers.push(await evaluate(rule, ask));
    return answers;
  }

  async function runDemo(scenario) {
    const flags = ["--port=0", "--mqtt-port=0", "--speed=1e7", "--influx", `${influx.url}/${scenario}`];
    const demo = spawn(process.execPath, [PROGRAM, "demo", scenario, ...flags], { env: { ...process.env, ...env } });
    const closed = once(demo, "close");
    onTestFinished(() => demo.kill("SIGKILL"));
    let remarks = "";
    demo.stdout.resume();
    demo.stderr.on("data", (text) => {
      remarks += text;
    });
    await vi.waitUntil(() => remarks.includes("The scenario has ended") || demo.exitCode !== null, { timeout: LONG });
    demo.kill("SIGTERM");
    expect([(await closed)[0], remarks]).toEqual([0, expect.not.stringContaining("InfluxDB")]);
  }

  it(
    "all return rows after a demo",
    async () => {
      await runDemo("hospital-d2");
      const answers = await askAll("hospital-d2", SCENARIOS["hospital-d2"].plantFile);
      expect(unanswered(answers)).toEqual([]);
      const asked = new Set(answers.map(({ where }) => /^sludgetwin-(\w+)/.exec(where)[1]));
      expect([...asked]).toEqual(
        expect.arrayContaining(["fleet", "live", "kinetics", "respirometer", "incidents", "pipeline", "critical"]),
      );
      const options = answers.find(({ where }) => where.includes("Protective options")).rows;
      expect(options.filter(({ Advised }) => Advised)).toHaveLength(1);
    },
    LONG,
  );

  it(
    "return rows on structure for a plant with rival models",
    async () => {
      const plantFile = projectPath("examples/textile/rivals.yaml");
      const { name } = readPlant(plantFile);
      const scenario = { ...SCENARIOS.textile, duration: 2 * DAY, incidents: [] };
      const start = Math.floor((Date.now() - scenario.duration) / DAY) * DAY;
      const run = await startRun([plantFile], path("rivals-data"), {
        flags: ["--influx", `${influx.url}/rivals`],
        env,
      });
      const readings = [...runVirtualPlant(scenario, { seed: 1, start })].flatMap(({ readings }) => readings);
      await Promise.all(readings.map((reading) => run.send(name, reading)));
      const reached = () =>
        influx.query("rivals", `SELECT level FROM state WHERE time > ${readings.at(-1).time - 30 * MINUTE}ms`);
      await patiently(async () => expect(await reached()).not.toEqual([]));
      await run.stop("SIGTERM");

      const answers = await askAll("rivals", plantFile);
      const rowsOf = (title) => answers.find(({ where }) => where.endsWith(title)).rows;
      expect(rowsOf("Model structure").at(-1).Selected).toBe("three-fractions");
      expect(rowsOf("Evidence at the last change").map(({ candidate }) => candidate)).toEqual([
        "haldane",
        "monod",
        "three-fractions",
      ]);
    },
    LONG,
  );

  it(
    "show each awkwardly named sensor its own readings",
    async () => {
      const sensors = AWKWARD_NAMES.map((name, i) => `  ${JSON.stringify(name)}: { unit: mg/l, topic: plc/${i} }\n`);
      const plantFile = write(
        "awkward.yaml",
        ditchText("čov-1").replace("sensors:\n", () => `sensors:\n${sensors.join("")}`),
      );
      const run = await startRun([plantFile], path("awkward-data"), {
        flags: ["--influx", `${influx.url}/awkward`],
        env,
      });
      for (const i of AWKWARD_NAMES.keys()) await run.publish(`plc/${i}`, String(i));
      await run.stop("SIGTERM");

      const answers = await askAll("awkward", plantFile);
      const shown = (name) => answers.find(({ where }) => where.replaceAll("\u2060", "").endsWith(`: ${name}`)).rows;
      expect(AWKWARD_NAMES.map((name) => shown(name).map(({ Measured }) => Measured))).toEqual(
        AWKWARD_NAMES.map((_, i) => [i]),
      );
      expect(answers.find(({ where }) => where === "sludgetwin-fleet: čov-1").rows).toMatchObject([{ plant: "čov-1" }]);
    },
    LONG,
  );

  it(
    "fire each rule for the plants that it is about, by their newest sample",
    async () => {
      const { rules } = await provision(path("rules"), projectPath("examples/carrousel/plant.yaml"));
      const sample = (plant, ago, [critical, warning, lag]) =>
        `health,plant=${plant} critical=${critical},warning=${warning},lagSeconds=${lag} ${Date.now() - ago * MINUTE}`;
      await influx.query("", "CREATE DATABASE rules");
      await influx.write("rules", [
        sample("recovered", 1, [1, 1, 9000]),
        sample("recovered", 0, [0, 0, 900]),
        sample("poisoned", 0, [1, 0, 0]),
        sample("drifting", 0, [0, 2, 0]),
        sample("slow", 0, [0, 0, 3700]),
        `service healthy=0 ${Date.now()}`,
      ]);
      const verdicts = await Promise.all(rules.map((rule) => evaluate(rule, (query) => influx.query("rules", query))));
      expect(verdicts.map(({ firing }) => firing)).toEqual([["poisoned"], ["drifting"], ["slow"], [""]]);
    },
    LONG,
  );
});
