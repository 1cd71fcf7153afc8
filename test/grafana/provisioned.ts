import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { parse } from "yaml";
import { DAY, HOUR, MINUTE, SECOND } from "../../src/plant/time.ts";
import { sludgetwin } from "../support/cli.ts";

/** Runs `dashboards`, and reads what it wrote. */
export async function provision(out, ...args) {
  const { status, stderr } = await sludgetwin("dashboards", ...args, "--out", out);
  if (status !== 0) throw new Error(stderr);
  const read = (...names) => readFileSync(join(out, ...names), "utf8");
  const yaml = (folder) => parse(read(folder, "sludgetwin.yaml"), { version: "1.1" });
  return {
    dashboards: readdirSync(join(out, "dashboards/sludgetwin")).map((name) =>
      JSON.parse(read("dashboards/sludgetwin", name)),
    ),
    dataSource: yaml("datasources").datasources[0],
    provider: yaml("dashboards").providers[0],
    rules: yaml("alerting").groups[0].rules,
  };
}

/** Replaces variables wherever they stand, as Grafana does, and fails on one that has no value. */
export function interpolate(text, values) {
  return text.replace(/\$(\w+)|\[\[(\w+)\]\]|\$\{([\w.]+)(?::\w+)?\}/g, (_, ...forms) => {
    const name = forms.slice(0, 3).find(Boolean);
    if (!(name in values)) throw new Error(`${name} is no variable, in ${text}`);
    return values[name];
  });
}

function instant(text) {
  const [, amount = 0, unit = "m"] = /^now(?:([-+]\d+)([mhd]))?$/.exec(text);
  return Date.now() + amount * { m: MINUTE, h: HOUR, d: DAY }[unit];
}

function macros(from, to) {
  const interval = Math.max(15, Math.round((to - from) / 1000 / SECOND));
  return { timeFilter: `time >= ${from}ms and time <= ${to}ms`, __interval: `${interval}s` };
}

/**
 * Asks each query of a dashboard as Grafana would on opening it. A query gives `{ where, rows, empty }`, where `empty` names
 * the series that a chart asks for and does not get.
 */
export async function open({ uid, time, templating, annotations, panels }, ask) {
  const values = macros(instant(time.from), instant(time.to));
  const answers = [];
  const answer = async (name, query, isChart = false, range = {}) => {
    const columns = [...query.matchAll(/ AS "([^"]+)"/g)].map(([, column]) => column);
    const all = await ask(interpolate(query, { ...values, ...range }));
    const rows = all.filter((row) => columns.length === 0 || columns.some((column) => row[column] !== null));
    const empty = isChart ? columns.filter((column) => rows.every((row) => row[column] === null)) : [];
    answers.push({ where: `${uid}: ${name}`, rows, empty });
    return rows;
  };
  for (const { name, type, query, current, allValue } of templating.list) {
    const options =
      type === "custom" ? query.split(",") : (await answer(name, query)).map((row) => row.value ?? row[name]);
    if (current && !allValue && options.length > 0) expect(options).toContain(current.value);
    values[name] = allValue ?? String(current?.value ?? options[0]).replace(/[\\^$*+?.()|[\]{}/]/g, "\\$&");
  }
  // A demo's incident lies further back than the live dashboard looks at first.
  const lastWeek = macros(instant("now-7d"), instant("now"));
  for (const { name, target } of annotations.list) await answer(name, target.query, false, lastWeek);
  for (const { title, type, targets } of panels) {
    interpolate(title, values);
    for (const { query } of targets) await answer(title, query, type !== "table");
  }
  return answers;
}

export async function evaluate({ uid, data: [{ model, relativeTimeRange }, , threshold] }, ask) {
  const rows = await ask(interpolate(model.query, macros(Date.now() - relativeTimeRange.from * SECOND, Date.now())));
  const [{ evaluator }] = threshold.model.conditions;
  const column = / AS "([^"]+)"/.exec(model.query)[1];
  const fires = (row) =>
    evaluator.type === "gt" ? row[column] > evaluator.params[0] : row[column] < evaluator.params[0];
  return { where: uid, rows, empty: [], firing: rows.filter(fires).map(({ plant = "" }) => plant) };
}
