import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, it } from "vitest";
import { projectPath } from "./support/cli.ts";

const TOP_TO_BOTTOM = [
  "cli",
  "index.ts",
  "library",
  "service",
  "dashboards",
  "simulator",
  "history",
  "alerts",
  "twin",
  "ingest",
  "estimator",
  "model",
  "plant",
];

const sources = readdirSync(projectPath("src"), { recursive: true, encoding: "utf8" })
  .filter((file) => /\.tsx?$/.test(file))
  .map((file) => ({ file, folder: file.split(sep)[0], text: readFileSync(projectPath(`src/${file}`), "utf8") }));
const filesWith = (pattern, folders) =>
  sources.filter((s) => folders.includes(s.folder) && pattern.test(s.text)).map((s) => s.file);

it("has the folders of the design, and no others", () => {
  expect([...new Set(sources.map(({ folder }) => folder))].sort()).toEqual(TOP_TO_BOTTOM.toSorted());
});

it("imports only downwards", () => {
  const imports = sources.flatMap(({ file, folder, text }) =>
    [...text.matchAll(/(?:from |import\()"(\.[^"]+)"/g)].map(([, path]) => ({
      file,
      folder,
      target: join(dirname(file), path).split(sep)[0],
    })),
  );
  expect(imports.length).toBeGreaterThan(100);
  expect(imports.filter(({ folder, target }) => TOP_TO_BOTTOM.indexOf(target) < TOP_TO_BOTTOM.indexOf(folder))).toEqual(
    [],
  );
});

it("keeps the commands and the library side by side, with neither built on the other", () => {
  expect(filesWith(/"(\.\.\/)+(library\/|index\.ts)/, ["cli"])).toEqual([]);
});

it("reads no clock and no random source between the log and the alerts", () => {
  const impure = /Date\.now|new Date\(\)|DateTime\.now|performance\.now|Math\.random|setTimeout|setInterval/;
  expect(filesWith(impure, ["alerts", "twin", "estimator", "model"])).toEqual([]);
});

it("reads the environment only in the commands", () => {
  expect(filesWith(/process\.(env|argv)/, TOP_TO_BOTTOM.slice(1))).toEqual([]);
});
