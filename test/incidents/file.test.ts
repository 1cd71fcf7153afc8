import { mkdirSync, readFileSync, rmSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { beforeAll, expect, it } from "vitest";
import { InputError } from "../../src/plant/input-error.ts";
import { readIncidentFile } from "../../src/service/incidents/file-reader.ts";
import { incidentFile } from "../../src/service/incidents/file-writer.ts";
import { withModels } from "../../src/service/incidents/plant-files.ts";
import { reportOf } from "../../src/service/incidents/report.ts";
import { ditchText } from "../service/ditch.ts";
import { projectPath, scratchFolder } from "../support/cli.ts";
import { newestEpisode, readingsBetween, replayed, runThrough, storeAt } from "./recorded.ts";

const { path, write } = scratchFolder();
const store = storeAt(path("data"));
const ASM1 = readFileSync(projectPath("models/asm1.yaml"), "utf8");
let episode = null;
let bytes = null;
let lines = [];

const read = (content) => readIncidentFile(write("sent.incident", content));
const edited = (edit) => {
  const copy = structuredClone(lines);
  edit(copy);
  return copy.map((line) => `${JSON.stringify(line)}\n`).join("");
};
const legIn = (all) => all.find(({ part }) => part === "leg");

// The plant's model is a user's file, named by its full path, that extends another beside it.
beforeAll(async () => {
  mkdirSync(path("site/models"), { recursive: true });
  write("site/base.yaml", ASM1);
  const own = write("site/models/own.yaml", "title: own\nextends: ../base.yaml\n");
  const plant = write("site/ditch.yaml", ditchText().replace("model: asm1", `model: ${own}`));
  await runThrough(store, plant, readingsBetween(2, 11.5));
  rmSync(path("site"), { recursive: true });
  episode = newestEpisode(store);
  bytes = await incidentFile(episode);
  lines = gunzipSync(bytes).toString().trimEnd().split("\n").map(JSON.parse);
});

it("replays exactly from the file, where the plant's own files are not to be had", async () => {
  const received = await read(bytes);
  expect(received.summary).toEqual(episode.summary);
  expect(await replayed(received)).toEqual({ relearns: false, events: episode.events });
  expect(await incidentFile(received)).toEqual(bytes);
});

it("reads a file that was unzipped and saved on Windows", async () => {
  const text = `\ufeff${gunzipSync(bytes).toString().replaceAll("\n", "\r\n")}`;
  expect(await incidentFile(await read(text))).toEqual(bytes);
});

it("reads no local file that an incident names", async () => {
  const local = write("local.yaml", ASM1);
  const climbing = `${"../".repeat(40)}${local}`;
  const plantNaming = (name, models = {}) => ({
    name: "ditch.yaml",
    text: ditchText().replace("model: asm1", `model: ${name}`),
    models,
  });
  const file = (text) => ({ name: "own.yaml", text, models: {} });
  const rival = { ...plantNaming("asm1"), text: `${ditchText()}structure: { rivals: { other: { model: ${local} } } }` };
  const extending = plantNaming("own.yaml", { "own.yaml": file(`title: own\nextends: ${local}`) });
  const load = (files) => withModels([files], async ([model]) => model);
  for (const files of [plantNaming(local), plantNaming(climbing), rival, extending])
    await expect(load(files)).rejects.toThrow(/which the incident does not hold/);

  // Where it brings a file of that name, its own is used, and the local one is left as it is.
  for (const name of [local, climbing]) {
    const model = await load(plantNaming(name, { [name]: file(ASM1.replace(/^title: .*/m, "title: brought")) }));
    expect(model.process.title).toBe("brought");
  }
  expect(readFileSync(local, "utf8")).toBe(ASM1);
});

it.each([
  ["another kind of file", () => "time,sensor,value\n", /not an incident file/],
  [
    "another encoding",
    () =>
      Buffer.from(
        edited(([head]) => Object.assign(head.incident, { title: "Bé" })),
        "latin1",
      ),
    /UTF-8/,
  ],
  ["an empty file", () => "", /not an incident file/],
  ["half a file", () => bytes.subarray(0, bytes.length / 2), /cut short/],
  ["half of its text", () => edited((all) => all.splice(-20)), /cut short/],
  [
    "a newer format",
    () => edited(([head]) => Object.assign(head, { version: 2 })),
    /newer sludgetwin: its format is 2/,
  ],
  ["an id that is a path", () => edited(([head]) => Object.assign(head.incident, { id: "../x" })), /"incident.id"/],
  [
    "a plant that is a path",
    () => edited(([head]) => Object.assign(head.incident, { plant: "../x" })),
    /another plant/,
  ],
  ["a reading that is text", () => edited((all) => Object.assign(all[2], { value: "1" })), /:3: "value"/],
  ["no plant file", () => edited((all) => all.splice(all.indexOf(legIn(all)), 1)), /out of order/],
  [
    "an endless line",
    () => Buffer.concat([gzipSync(edited((all) => all.splice(2))), ...Array(33).fill(gzipSync("[".repeat(2 ** 20)))]),
    /longer than the limit/,
  ],
  [
    "more than the limit",
    () => Buffer.concat([bytes, ...Array(257).fill(gzipSync(`${" ".repeat(2 ** 16 - 1)}\n`.repeat(16)))]),
    /limit of 256 MiB/,
  ],
])("refuses %s", async (_, content, complaint) => {
  const error = await read(content()).catch((caught) => caught);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(complaint);
});

it("refuses a damaged checkpoint", async () => {
  const received = await read(edited((all) => Object.assign(legIn(all).checkpoint, { state: "AAAA" })));
  await expect(replayed(received)).rejects.toThrow(/checkpoint is damaged/);
});

it("either refuses an event with a wrong field or reports on it, with no markup of the sender's", async () => {
  const samples = [...new Map(episode.events.map((event) => [event.type, event])).values()];
  const fields = samples.flatMap((event) => Object.keys(event).map((key) => [event, key]));
  const odd = fc.constantFrom(null, undefined, 1e308, -1, "<script>", { source: "<script>" }, [{ source: "<script>" }]);
  const holds = fc.asyncProperty(fc.constantFrom(...fields), odd, async ([event, key], value) => {
    const parts = [lines[0], { part: "run-up" }, { ...legIn(lines), checkpoint: undefined }, { part: "events" }];
    const text = [...parts, ...samples, { ...event, [key]: value }, { part: "end" }].map((line) =>
      JSON.stringify(line),
    );
    const received = await read(text.join("\n")).catch(
      (error) => expect(error).toBeInstanceOf(InputError) && undefined,
    );
    if (received) expect(await reportOf(received)).not.toMatch(/<script|NaN/);
  });
  await fc.assert(holds, { seed: 5, numRuns: 40 });
});
