import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { promisify } from "node:util";
import { describe, expect, it } from "vitest";
import { projectPath, scratchFolder } from "../support/cli.ts";

const scratch = scratchFolder();
const run = async (program, ...args) => (await promisify(execFile)(program, args, { cwd: projectPath("") })).stdout;
const node = (...args) => run(process.execPath, ...args);
const manifest = JSON.parse(readFileSync(projectPath("package.json"), "utf8"));

describe("the built package", () => {
  it("runs the example, which prints what the manual says", async () => {
    const printed = await node("--import", "tsx", "examples/library/main.ts");
    const [, promised] = /```text\n([^`]+)\n```/.exec(readFileSync(projectPath("docs/library.md"), "utf8"));
    expect(promised).toContain("toxicity firing");
    for (const line of promised.split("\n")) expect(printed).toContain(line.replaceAll("...", ""));
  });

  it("type-checks the example, on declarations that are all shipped and show nothing of the insides", async () => {
    const read = (await run(projectPath("node_modules/.bin/tsc"), "-p", "examples/library", "--listFiles"))
      .split("\n")
      .map((file) => relative(projectPath(""), file))
      .filter((file) => file.startsWith("dist/"));
    const [{ files }] = JSON.parse(await run("npm", "pack", "--dry-run", "--json", "--ignore-scripts"));
    const shipped = files.map(({ path }) => path).filter((path) => path.endsWith(".d.ts"));
    expect(read).toContain("dist/index.d.ts");
    expect(shipped.sort()).toEqual(read.sort());
    for (const file of read)
      expect(readFileSync(projectPath(file), "utf8")).not.toMatch(/PlantModel|PlantState|System|YamlFile/);
  });

  it("exports only what is kept for good", async () => {
    expect(Object.keys(await import("sludgetwin")).sort()).toEqual([
      "InputError",
      "fitPlant",
      "loadPlant",
      "parsePlant",
      "simulatePlant",
      "twin",
    ]);
    await expect(node("-e", 'import("sludgetwin/dist/model/system.js")')).rejects.toThrow(/PATH_NOT_EXPORTED/);
  });

  it("starts nothing on import, and loads no server's library", async () => {
    const hooks = scratch.write(
      "hooks.mjs",
      `import { appendFileSync } from "node:fs";
      export function resolve(specifier, context, next) {
        appendFileSync(${JSON.stringify(scratch.path("imports"))}, specifier + "\\n");
        return next(specifier, context);
      }`,
    );
    const program = `
      (await import("node:module")).register(${JSON.stringify(hooks)}, "file:///");
      await import("sludgetwin");
      console.log("imported");`;
    // It ends by itself only if nothing listens and no timer runs.
    expect(await node("--input-type=module", "-e", program)).toBe("imported\n");
    const imports = readFileSync(scratch.path("imports"), "utf8").split("\n");
    const loaded = Object.keys(manifest.dependencies).filter((name) => imports.some((each) => each.startsWith(name)));
    const computing = ["chardet", "iconv-lite", "jsep", "luxon", "ml-matrix", "rxjs", "watr", "yaml", "zod"];
    expect(loaded).toContain("rxjs");
    expect(loaded.filter((name) => !computing.includes(name))).toEqual([]);
    expect(imports.filter((name) => /^node:(net|https?|tls|worker_threads|child_process)$/.test(name))).toEqual([]);
  });
});

it("names no registry in the lock file", () => {
  expect(readFileSync(projectPath("package-lock.json"), "utf8")).not.toContain('"resolved"');
});
