import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { projectPath } from "../support/cli.ts";

const { dependencies } = JSON.parse(readFileSync(projectPath("package.json"), "utf8"));

/** Fastify's own, held at the last version that supports Node 20. An override would not reach those who install this. */
const PINNED = ["light-my-request"];

it("depends on just the packages that the built program imports or pins", () => {
  const imported = readdirSync(projectPath("dist"), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".js"))
    .flatMap((file) => [
      ...readFileSync(projectPath(`dist/${file}`), "utf8").matchAll(
        /(?:^(?:import|export) .*from |\bimport\()"(?!node:)((?:@[\w-]+\/)?\w[\w-]*)/gm,
      ),
    ])
    .map(([, name]) => name);
  expect([...new Set(imported), ...PINNED].sort()).toEqual(Object.keys(dependencies).sort());
});
