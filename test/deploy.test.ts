import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { projectPath, sludgetwin } from "./support/cli.ts";

const read = (name) => readFileSync(projectPath(name), "utf8");
const compose = read("deploy/compose.yaml");
const services = Object.values(parse(compose, { merge: true }).services);
const own = services.filter(({ build }) => build);

it("gives Compose's commands only flags that exist, and all roles between them", async () => {
  const help = { run: await sludgetwin("run", "--help"), dashboards: await sludgetwin("dashboards", "--help") };
  for (const [name, ...flags] of own.map(({ command }) => command))
    for (const flag of flags) expect(help[name].stdout).toContain(`  ${flag.split("=")[0]} `);
  const roles = own.flatMap(({ command }) => /--role=(\S+)/.exec(command.join(" "))?.[1].split(",") ?? []);
  expect(roles.sort()).toEqual(["alerts", "console", "ingest", "twin"]);
});

it("publishes Compose's ports on loopback, and has no password of its own", () => {
  for (const port of services.flatMap(({ ports = [] }) => ports)) expect(port).toMatch(/^\$\{LISTEN:-127\.0\.0\.1\}:/);
  const example = read("deploy/env.example");
  for (const [, name, rule] of compose.matchAll(/\$\{(\w+)(..)/g)) {
    expect(example).toMatch(new RegExp(`^${name}=${name.endsWith("PASSWORD") ? "$" : "."}`, "m"));
    expect(rule).toBe(name.endsWith("PASSWORD") ? ":?" : ":-");
  }
});

it("copies into the image what the package ships", () => {
  const copied = [...read("deploy/Dockerfile").matchAll(/^COPY (?!--from)(.+) \S+$/gm)].flatMap(([, from]) =>
    from.split(" "),
  );
  expect(copied.filter((path) => !existsSync(projectPath(path)))).toEqual([]);
  const sources = JSON.parse(read("package.json")).files.filter((path) => !/^!?dist\b/.test(path));
  expect(sources.filter((path) => !copied.includes(path))).toEqual(["docs"]);
});

it("has a unit that systemd accepts", ({ skip }) => {
  const { error, status, stderr } = spawnSync("systemd-analyze", ["verify", projectPath("deploy/sludgetwin.service")]);
  skip(error !== undefined && !process.env.CI, "systemd-analyze is not installed");
  // A misspelt setting is only remarked on.
  expect([status, String(stderr).match(/.*sludgetwin.*/g)]).toEqual([0, null]);
});
