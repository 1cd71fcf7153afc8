import { existsSync, readdirSync, readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { beforeAll, expect, it } from "vitest";
import { AWKWARD_NAMES } from "../influx/influxd.ts";
import { ditchText } from "../service/ditch.ts";
import { projectPath, scratchFolder, sludgetwin } from "../support/cli.ts";
import { describeWithShared, sharedPath } from "../support/shared.ts";
import { interpolate, provision } from "./provisioned.ts";

const CORE_PANELS = ["timeseries", "state-timeline", "stat", "table", "trend"];
const LONG_NAME = "Čistiareň-odpadových-vôd-Bratislava-Vrakuňa";
const { path, write } = scratchFolder();
const ditch = (name) => write(`${Buffer.from(name).toString("hex")}.yaml`, ditchText(name));
const awkward = ditchText(LONG_NAME).replace(
  "sensors:\n",
  () =>
    `sensors:\n${AWKWARD_NAMES.map((name, i) => `  ${JSON.stringify(name)}: { unit: mg/l, topic: plc/${i} }\n`).join("")}`,
);
const examples = ["bsm1/plant", "hospital/plant", "hospital/works", "textile/plant", "textile/rivals", "tilburg/plant"];

let fleet = null;
const board = (uid) => fleet.dashboards.find((dashboard) => dashboard.uid === `sludgetwin-${uid}`);
const titles = (uid) => board(uid).panels.map(({ title }) => title);

beforeAll(async () => {
  const files = [
    ...examples.map((name) => projectPath(`examples/${name}.yaml`)),
    ...["west", "east", "north", "south"].map(ditch),
    write("awkward.yaml", awkward),
  ];
  const flags = ["--influx", "https://historian.example/$HOME no", "--console", "https://twin.example/a$b/{{c}}/"];
  fleet = await provision(path("fleet"), ...files, ...flags, "--provisioning-path", "/srv/$grafana/");
});

describeWithShared("Grafana's schema", () => {
  it("passes every dashboard, and not one with a wrong key", () => {
    const schema = JSON.parse(readFileSync(sharedPath("data/grafana/dashboard.schema.json"), "utf8"));
    const validate = new Ajv({ strict: false, logger: false }).compile(schema);
    for (const dashboard of fleet.dashboards)
      expect(validate(dashboard) || [dashboard.uid, validate.errors]).toBe(true);
    expect(validate({ ...board("fleet"), titel: "" })).toBe(false);
  });
});

it("uses core panels that fill the grid without overlap", () => {
  for (const { panels } of fleet.dashboards) {
    const cells = panels.flatMap(({ gridPos: { x, y, w, h } }) =>
      Array.from({ length: w * h }, (_, i) => (y + Math.floor(i / w)) * 24 + x + (i % w)),
    );
    expect(cells.toSorted((a, b) => a - b)).toEqual([...cells.keys()]);
    expect(new Set(panels.map(({ id }) => id)).size).toBe(panels.length);
    expect(CORE_PANELS).toEqual(expect.arrayContaining(panels.map(({ type }) => type)));
  }
});

it("links only to dashboards that exist, and into the console", () => {
  const uids = fleet.dashboards.map(({ uid }) => uid);
  for (const uid of uids) expect(uid).toMatch(/^[a-z0-9_-]{1,40}$/);
  const values = { plant: "P", "__data.fields.plant": "P", "__field.labels.plant": "P" };
  const urls = fleet.dashboards
    .flatMap(({ links, panels }) => [
      ...links,
      ...panels.flatMap(({ fieldConfig }) => fieldConfig.defaults.links ?? []),
    ])
    .map(({ url }) => interpolate(url, values));
  const inside = urls.flatMap((url) => /^\/d\/([^?]+)/.exec(url)?.[1] ?? []);
  expect(new Set(inside)).toEqual(new Set(uids));
  const console = "https://twin.example/a%24b/%7B%7Bc%7D%7D/";
  expect(new Set(urls.filter((url) => !url.startsWith("/d/")))).toEqual(
    new Set([console, `${console}#/plants/P`, `${console}#/plants/P/incidents`]),
  );
});

it("lets plants of one design share their dashboards", () => {
  expect(board("live-east").title).toBe("Live plant: east and 3 alike");
  expect(board("live-east").templating.list[0]).toMatchObject({ name: "plant", query: "east,north,south,west" });
  expect(board("live-west")).toBeUndefined();
});

it("draws only what a plant can feed", () => {
  expect(board("respirometer-bsm1")).toBeUndefined();
  expect(board("respirometer-hospital")).toBeDefined();
  expect(titles("kinetics-hospital")).not.toContain("mu_max_A");
  expect(titles("kinetics-hospital-works")).toContain("mu_max_A");
  expect(titles("incidents-hospital").join()).toContain("Protective options");
  expect(titles("incidents-east").join()).not.toContain("Protective options");
  expect(titles("kinetics-textile-rivals")).toContain("Model structure");
  expect(titles("kinetics-textile")).not.toContain("Model structure");
  expect(titles("kinetics-textile")).toContain("days_until_acclimatised");
  expect(titles("kinetics-bsm1")).not.toContain("days_until_acclimatised");
});

it("takes units, limits and the time zone from the plant file", () => {
  const { timezone, panels } = board("live-hospital-works");
  const { defaults } = panels.find(({ title }) => title.startsWith("effluent.S_NH")).fieldConfig;
  expect(timezone).toBe("Europe/Brussels");
  expect(defaults).toMatchObject({ unit: "suffix:mg N/l", thresholds: { steps: [{ value: null }, { value: 2 }] } });
  expect(panels.find(({ title }) => title === "flow").fieldConfig.defaults.unit).toBe("suffix:m3/h");
});

it("keeps users' text from Grafana's variables and its environment", () => {
  const { panels } = fleet.dashboards.find(({ title }) => title === `Live plant: ${LONG_NAME}`);
  const shown = panels.map(({ title }) => interpolate(title, {}).replaceAll("\u2060", ""));
  expect(shown).toEqual(expect.arrayContaining(AWKWARD_NAMES));
  expect(fleet.dataSource).toMatchObject({ url: "https://historian.example", jsonData: { dbName: "$$HOME no" } });
  expect(fleet.provider.options.path).toBe("/srv/$$grafana/dashboards/sludgetwin");
});

it("removes its own dashboards of plants that have gone, and no other file", async () => {
  await provision(path("again"), ditch("North"));
  write("again/dashboards/sludgetwin/mine.json", "{}");
  await provision(path("again"), ditch("north"));
  expect(readdirSync(path("again/dashboards/sludgetwin")).filter((name) => !/fleet|pipeline/.test(name))).toEqual([
    "mine.json",
    "sludgetwin-incidents-north.json",
    "sludgetwin-kinetics-north.json",
    "sludgetwin-live-north.json",
  ]);
});

it.each([
  ["two plants of one name", () => [write("copy.yaml", ditchText("east"))], "both name the plant east"],
  ["a faulty plant", () => [write("faulty.yaml", ditchText("b").replace("[mu_max_A]", "[mu]"))], '"mu"'],
  ["a console without a scheme", () => ["--console", "twin:8080"], "--console must be like"],
  ["a folder that is a file", () => ["--out", write("file", "")], "cannot be written to"],
])("refuses %s, and writes nothing", async (_, args, message) => {
  const { status, stderr } = await sludgetwin("dashboards", "--out", path("refused"), ditch("east"), ...args());
  expect([status, stderr, existsSync(path("refused"))]).toEqual([2, expect.stringContaining(message), false]);
});
