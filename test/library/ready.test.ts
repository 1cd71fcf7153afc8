import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, utimesSync } from "node:fs";
import { delimiter } from "node:path";
import { beforeEach, expect, it } from "vitest";
import { projectPath, scratchFolder } from "../support/cli.ts";

const { path, write } = scratchFolder();

// It notes what it is asked for, and leaves the files that npm would.
const NPM = `#!/bin/sh
echo "$1" >> asked
if [ "$1" = ci ]; then mkdir -p node_modules/vite && touch node_modules/.package-lock.json
else mkdir -p dist/cli && touch dist/cli/main.js; fi`;

function ready(command) {
  write("asked", "");
  const env = { PATH: path("bin") + delimiter + process.env.PATH, npm_command: command };
  execFileSync(process.execPath, [projectPath("scripts/ready.mjs")], { cwd: path(""), env, stdio: "pipe" });
  return readFileSync(path("asked"), "utf8").split("\n").filter(Boolean);
}

beforeEach(() => {
  for (const folder of ["dist", "node_modules", "bin"]) rmSync(path(folder), { recursive: true, force: true });
  for (const folder of ["src", "bin"]) mkdirSync(path(folder), { recursive: true });
  write("package-lock.json", "");
  execFileSync("chmod", ["+x", write("bin/npm", NPM)]);
});

it("installs and builds a fresh clone, once", () => {
  expect(ready("test")).toEqual(["ci", "run"]);
  expect(ready("pack")).toEqual([]);
});

it("builds at the end of an install, and starts no other", () => {
  mkdirSync(path("node_modules/vite"), { recursive: true });
  expect(ready("ci")).toEqual(["run"]);
  expect(ready("install")).toEqual([]);
});

it("lets an install without devDependencies pass", () => {
  expect(ready("ci")).toEqual([]);
});

it("packs nothing that a deleted source has left behind", () => {
  ready("test");
  utimesSync(write("dist/gone.js", ""), 1, 1);
  expect(ready("pack")).toEqual(["run"]);
  expect(existsSync(path("dist/gone.js"))).toBe(false);
});
