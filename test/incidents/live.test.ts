import { createHash } from "node:crypto";
import { readFileSync, rmSync } from "node:fs";
import { serialize } from "node:v8";
import { gunzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { replay } from "../../src/cli/incidents/replay.ts";
import { share } from "../../src/cli/incidents/share.ts";
import { isoTime } from "../../src/plant/time.ts";
import { ditchText } from "../service/ditch.ts";
import { eventually, jsonLines, startRun } from "../service/running.ts";
import { projectPath, scratchFolder, sludgetwin } from "../support/cli.ts";
import { at, readingsBetween } from "./recorded.ts";

const { path, write } = scratchFolder();
const NAME = "čistírna";
const ROUTE = `/api/v1/plants/${NAME}`;
const plant = write("ditch.yaml", ditchText(NAME));
const data = path("data");
const refusal = (message) => expect.objectContaining({ name: "InputError", message: expect.stringMatching(message) });
let incident = null;
let live = [];

it("keeps the incident of a live run through SIGKILL, and serves it", async () => {
  const send = (run, from, to) => Promise.all(readingsBetween(from, to).map((reading) => run.send(NAME, reading)));
  const listed = async (run) => (await run.get(`${ROUTE}/incidents`)).incidents;
  const first = await startRun([plant], data);
  expect(await listed(first)).toEqual([]);
  await send(first, 2, 11.5);
  await eventually(async () => expect(await listed(first)).toHaveLength(1));
  const alert = (await first.stored(NAME)).find(({ type }) => type === "alert");
  const answer = await fetch(new URL(`${ROUTE}/actions`, first.consoleUrl), {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ action: "acknowledge", alert: alert.id, note: "On my way" }),
  });
  expect(answer.status).toBe(202);
  await first.stop("SIGKILL");

  const second = await startRun([plant], data);
  await send(second, 11.5, 13);
  await eventually(() => expect(Date.parse(second.printed().at(-1)?.time)).toBe(at(12.75)));
  [incident] = await listed(second);
  expect(incident).toMatchObject({ plant: NAME, start: alert.time, end: null, kinds: ["sensor"] });
  const from = Date.parse(alert.time) - (at(6) - at(0));
  live = (await second.stored(NAME)).filter(({ time }) => Date.parse(time) >= from);
  expect(live.find(({ type }) => type === "action")).toMatchObject({ note: "On my way" });
  expect(await second.get(`${ROUTE}/incidents/${incident.id}`)).toEqual({ incident, events: live });

  const fetched = (end) => fetch(new URL(`${ROUTE}/incidents/${end}`, second.consoleUrl));
  const [report, file, unknown] = await Promise.all(
    [`${incident.id}/report`, `${incident.id}/export`, "x"].map(fetched),
  );
  expect(report.headers.get("content-security-policy")).toMatch(/^default-src 'none'; style-src 'unsafe-inline'/);
  expect(await report.text()).toContain("<q>On my way</q>");
  expect(file.headers.get("content-disposition")).toContain(`''${encodeURIComponent(NAME)}-${incident.id}.incident`);
  write("sent.incident", Buffer.from(await file.arrayBuffer()));
  expect([unknown.status, await unknown.json()]).toEqual([404, { error: 'There is no incident "x".' }]);
  expect(await second.stop("SIGTERM")).toBe(0);
});

it("replays it to exactly the live events, and leaves the data folder as it is", async () => {
  const digest = () =>
    createHash("sha1")
      .update(readFileSync(`${data}/sludgetwin.db`))
      .digest("hex");
  const before = digest();
  const { stdout, stderr } = await sludgetwin("incidents", "replay", incident.id, "--data", data, "--json");
  expect(stdout).toBe(live.map((event) => `${JSON.stringify(event)}\n`).join(""));
  expect(stderr).toContain(`All ${live.length} events are exactly those of the live run.`);
  expect(jsonLines((await sludgetwin("incidents", "list", "--data", data, "--json")).stdout)).toEqual([incident]);

  const overStore = { data, from: isoTime(at(9)), to: "2024-03-01 12:00", out: `${data}/sludgetwin.db` };
  await expect(share("incident", undefined, overStore)).rejects.toEqual(refusal(/--out would overwrite/));
  expect(digest()).toBe(before);
});

it("replays the exported file with nothing else, also under a changed plant file", async () => {
  for (const gone of [data, plant]) rmSync(gone, { recursive: true });
  expect(jsonLines((await sludgetwin("incidents", "replay", path("sent.incident"), "--json")).stdout)).toEqual(live);

  const text = gunzipSync(readFileSync(path("sent.incident"))).toString();
  const hollow = text.replace(/(?<="fingerprint":"\w+","state":")[^"]+/, serialize({ twin: {} }).toString("base64"));
  await expect(replay(write("hollow.incident", hollow), {})).rejects.toEqual(refusal(/^.*it is damaged.*$/));

  const another = { with: projectPath("examples/hospital/works.yaml") };
  await expect(replay(path("sent.incident"), another)).rejects.toEqual(refusal(/has none of the sensors of čistírna/));

  const slower = write("slower.yaml", `${ditchText(NAME)}alarms: { sensor: { onDelay: 1 h } }\n`);
  const { stdout } = await sludgetwin("incidents", "replay", path("sent.incident"), "--with", slower);
  const [fired, later] = [0, 1].map((hours) => isoTime(Date.parse(incident.start) + at(hours) - at(0)).slice(11, 16));
  expect(stdout).toMatch(new RegExp(`changed +sensor: no3 +warning, \\S+ ${fired} to ... +warning, \\S+ ${later} to`));
  expect(stdout).toContain("1 alert(s) differ.");
});
