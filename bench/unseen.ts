import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { saveCase } from "./support/drawn/case-folder.ts";
import { projectPath, sharedPath } from "./support/files.ts";

/** A run that has led to a change in the twin is no longer unseen, and the seeds then move on. */
const FIRST_SEED = 11;
const RUNS = { carrousel: 10, bsm1: 10, textile: 6 };

/** Runs that are drawn like the recorded cases, with other values and incidents, and held to the same targets. */
export async function run(): Promise<void> {
  const scorer = sharedPath("score.mjs");
  const folder = mkdtempSync(join(tmpdir(), "sludgetwin-"));
  try {
    for (const [plant, runs] of Object.entries(RUNS)) {
      const scores: string[] = [];
      for (let seed = FIRST_SEED; seed < FIRST_SEED + runs; seed++) {
        await saveCase(plant, seed, folder);
        const text = await score(plant, folder, scorer);
        scores.push(text);
        for (const [miss] of text.matchAll(/^MISS.*/gm)) console.log(`${plant} ${seed}: ${miss}`);
      }
      const met = scores.filter((text) => !text.includes("MISS")).length;
      const delays = scores.flatMap((text) => text.match(/(?<=minutes to the alert: )\S+/) ?? []).map(Number);
      const alerted = delays.length > 0 ? `; alerts after ${Math.min(...delays)} to ${Math.max(...delays)} min` : "";
      console.log(`${plant}: ${met} of ${runs} runs meet every target${alerted}`);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function score(plant: string, folder: string, scorer: string): Promise<string> {
  const replay = ["replay", projectPath(`examples/${plant}/plant.yaml`), join(folder, "data.csv"), "--json"];
  const events = await promisify(execFile)(process.execPath, [projectPath("dist/cli/main.js"), ...replay], {
    maxBuffer: 2 ** 28,
  });
  // The scorer exits with 1 for a miss, which is a result here.
  return new Promise((resolve, reject) =>
    execFile(process.execPath, [scorer, folder], (error, text) =>
      text.includes("targets met") ? resolve(text) : reject(error),
    ).stdin?.end(events.stdout),
  );
}
