import { pino } from "pino";
import { expect, it, onTestFinished, vi } from "vitest";
import { MAX_UNKNOWN_SENSORS } from "../../src/history/sqlite-history.ts";
import { PlantModel } from "../../src/model/plant-model.ts";
import { parsePlant } from "../../src/plant/plant.ts";
import { isoTime } from "../../src/plant/time.ts";
import { YamlFile } from "../../src/plant/yaml-file.ts";
import { claimStore } from "../../src/service/store/data-folder.ts";
import { fingerprintOf } from "../../src/service/workers/fingerprint.ts";
import { LogFollower } from "../../src/service/workers/log-follower.ts";
import { scratchFolder } from "../support/cli.ts";
import { ditchText } from "./ditch.ts";
import { eventually } from "./running.ts";

const { path, write } = scratchFolder();

function storeIn(name) {
  const store = claimStore(path(name));
  onTestFinished(() => store.close());
  return store;
}

it("finds events by time and type, and the newest under a limit", () => {
  const { history } = storeIn("events");
  const events = ["fit", "alert", "status", "fit", "alert"].map((type, i) => ({ type, time: isoTime(i >> 1), i }));
  history.record("a", events);
  const found = (query) => history.events("a", query).map(({ i }) => i);
  expect(found({})).toEqual([0, 1, 2, 3, 4]);
  expect(found({ from: 1, to: 1 })).toEqual([2, 3]);
  expect(found({ types: ["alert", "fit"], limit: 3 })).toEqual([1, 3, 4]);
  expect([history.newest("a"), history.newest("b"), history.events("b", {})]).toEqual([2, undefined, []]);
});

it("counts endless unknown sensors in a bounded table", () => {
  const { history, log } = storeIn("rejections");
  log.atomically(() => {
    for (let i = 0; i < 600; i++)
      history.count({ plant: "a", sensor: `s${i % 300}`, reason: "unknown sensor", example: "" }, i);
  });
  const rows = history.rejections();
  expect(rows).toHaveLength(MAX_UNKNOWN_SENSORS + 1);
  expect(rows[0]).toMatchObject({ sensor: null, count: 600 - 2 * MAX_UNKNOWN_SENSORS, last: 599 });
});

it("takes a twin that failed back to its checkpoint, with no event lost or repeated", async () => {
  const { log, results, history } = storeIn("failing");
  for (const tick of [1, 2, 3]) log.append("a", { tick });
  const advance = async (_plant, [{ tick }]) => ({
    taken: 1,
    causes: [0],
    events: [{ type: "status", time: isoTime(tick) }],
    snapshot: { version: 1, fingerprint: "f", state: Uint8Array.of(tick) },
  });
  const thread = {
    open: vi.fn(),
    advance: vi.fn(advance).mockImplementationOnce(advance).mockRejectedValueOnce(new Error("broken")),
  };
  const published = [];
  const silent = pino({ enabled: false });
  const follower = new LogFollower({
    plant: { name: "a" },
    thread: () => thread,
    reader: log,
    results,
    advanced: (_entries, events) => published.push(...events),
    failed: () => {},
    firstRetry: 1,
    log: silent,
  });
  follower.wake();
  await eventually(() => expect(published.map(({ time }) => Date.parse(time))).toEqual([1, 2, 3]));
  await follower.stop();
  expect(history.events("a", {})).toEqual(published);
  expect(thread.open.mock.calls.map(([, checkpoint]) => checkpoint?.state)).toEqual([undefined, Uint8Array.of(1)]);
});

const fingerprint = (text) => fingerprintOf(new PlantModel(parsePlant(new YamlFile(path("plant.yaml"), text))));

it("changes the fingerprint with a rival's model file", () => {
  const text = `${ditchText()}structure: { rivals: { other: { model: rival.yaml } } }\n`;
  const [before, after] = ["one", "two"].map((title) => {
    write("rival.yaml", `title: ${title}\nextends: asm1\n`);
    return fingerprint(text);
  });
  expect(after).not.toBe(before);
});

it("changes the fingerprint with a setting or the model file, and not with a comment or a topic", () => {
  const own = ditchText().replace("model: asm1", "model: own.yaml");
  write("own.yaml", "title: own\nextends: asm1\n");
  const before = fingerprint(own);
  expect(fingerprint(`# A remark.\n${own}`)).toBe(before);
  expect(fingerprint(own.replace("noise: 0.08", "noise: 0.08, topic: plc/AT204"))).toBe(before);
  expect(fingerprint(`${own}\nalarms: { toxicity: { loss: 30 % } }`)).toBe(before);
  expect(fingerprint(own.replace("noise: 0.08", "noise: 0.09"))).not.toBe(before);
  expect(fingerprint(own.replace("4.2 l", "4.3 l"))).not.toBe(before);
  write("own.yaml", "title: mine\nextends: asm1\n");
  expect(fingerprint(own)).not.toBe(before);
});
