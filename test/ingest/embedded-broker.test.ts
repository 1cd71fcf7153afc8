import { once } from "node:events";
import { connect } from "mqtt";
import { expect, it, onTestFinished, vi } from "vitest";
import { Door } from "../../src/ingest/mqtt/door.ts";
import { Pace } from "../../src/ingest/mqtt/pace.ts";
import { MINUTE, SECOND } from "../../src/plant/time.ts";
import { connected, eventually } from "../service/running.ts";
import { scratchFolder } from "../support/cli.ts";
import { bdSeq, edgeNode, LEVEL, SENSORS } from "./edge.ts";
import { certificate, listening } from "./listening.ts";
import { describeWith } from "./mosquitto.ts";

const { path } = scratchFolder();
const dataFolder = path("data");
const DO = "sludgetwin/works/do";
const publisher = { username: "plc", password: "secret" };
const viewer = { username: "viewer", password: "other" };

function fakeTime() {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
}

it("does not start beyond loopback without a password", async () => {
  await expect(listening({ dataFolder, mqttHost: "0.0.0.0" })).rejects.toThrow(/Set SLUDGETWIN_MQTT_PASSWORD/);
});

it("lets a publisher publish, a viewer only listen, and no one else in", async () => {
  const { url, seen, logged } = await listening({ dataFolder, mqttAccounts: { publisher, viewer } });
  for (const stranger of [{}, { ...publisher, password: "other" }])
    await expect(connected(url, stranger)).rejects.toThrow(/Not authorized/);
  const watcher = await connected(url, { ...viewer, will: { topic: DO, payload: "3" } });
  await watcher.subscribeAsync(DO);
  const heard = once(watcher, "message");
  await (await connected(url, publisher)).publishAsync(DO, "1", { qos: 1 });
  expect(String((await heard)[1])).toBe("1");
  watcher.publish(DO, "2");
  await once(watcher, "close");
  expect(seen()).toEqual(["do=1"]);
  expect(JSON.stringify(logged)).toMatch(/wrong credentials/);
  expect(JSON.stringify(logged)).not.toMatch(/secret|other/);
});

it("queues nothing for a subscriber that is away", async () => {
  const { url } = await listening({ dataFolder });
  const session = { clientId: "away", clean: false };
  const before = await connected(url, session);
  await before.subscribeAsync(DO, { qos: 1 });
  await before.endAsync();
  const gateway = await connected(url);
  for (const value of ["1", "2"]) await gateway.publishAsync(DO, value, { qos: 2 });
  const after = connect(url, session).on("connect", () => gateway.publish(DO, "3"));
  onTestFinished(() => after.endAsync(true));
  expect(String((await once(after, "message"))[1])).toBe("3");
});

it("shuts an address out for a minute after ten wrong passwords", () => {
  fakeTime();
  const door = new Door({ publisher });
  const knock = (address, password) => door.admit(address, "plc", Buffer.from(password));
  for (let i = 0; i < 10; i++) knock("a", "guess");
  expect([knock("a", "secret"), knock("b", "secret")]).toEqual([undefined, "publisher"]);
  vi.advanceTimersByTime(MINUTE + 1);
  expect(knock("a", "secret")).toBe("publisher");
});

it("paces messages to the rate, in order", () => {
  fakeTime();
  const [pace, passed] = [new Pace(10), []];
  for (let i = 0; i < 35; i++) pace.run(() => passed.push(i));
  expect(passed).toHaveLength(10);
  vi.advanceTimersByTime(2 * SECOND);
  expect(passed).toEqual([...Array(30).keys()]);
});

it("makes a client that is too fast wait, loses nothing, and counts it all", async () => {
  const { url, taken, logged, metrics } = await listening({ dataFolder, mqttRate: 100 });
  const client = await connected(url);
  const values = [...Array(150).keys()];
  await Promise.all([...values, "x"].map((value) => client.publishAsync(DO, String(value), { qos: 1 })));
  expect(taken.map(({ value }) => value)).toEqual([...values, undefined]);
  expect(logged).toMatchObject([{ msg: expect.stringContaining("--mqtt-rate") }]);
  expect((await metrics.metrics()).split("\n")).toEqual(
    expect.arrayContaining([
      'sludgetwin_mqtt_messages_total{outcome="stored"} 151',
      'sludgetwin_mqtt_readings_total{plant="works"} 150',
      'sludgetwin_mqtt_rejections_total{reason="malformed payload"} 1',
      "sludgetwin_mqtt_waiting_messages 0",
    ]),
  );
});

it("asks a Sparkplug node for its birth, and takes its will", async () => {
  const { url, seen } = await listening({ dataFolder }, { sensors: SENSORS });
  const node = edgeNode(Date.now());
  const [topic, payload] = node.message("NDEATH", bdSeq(1));
  const edge = await connected(url, { will: { topic, payload, qos: 1 } });
  await edge.subscribeAsync("spBv1.0/Works/NCMD/plc");
  edge.publish(...node.message("NDATA", { ...LEVEL, name: undefined }));
  await once(edge, "message");
  await edge.publishAsync(...node.message("NBIRTH", bdSeq(1), LEVEL), { qos: 1 });
  edge.stream.destroy();
  await eventually(() => expect(seen()).toEqual(["level: data before the birth", "level=-5", "level=-5 bad"]));
});

describeWith(["openssl"], "with TLS", () => {
  it("admits only a client with a certificate from the authority", async () => {
    const [server, client] = [certificate(path("server")), certificate(path("client"))];
    const mqttCertificates = { cert: server.cert, key: server.key, ca: client.cert };
    const { url, seen } = await listening({ dataFolder, mqttCertificates });
    await expect(connected(url, { ca: server.cert })).rejects.toThrow();
    await (await connected(url, { ca: server.cert, cert: client.cert, key: client.key })).publishAsync(DO, "1", {
      qos: 1,
    });
    expect([url.slice(0, 6), seen()]).toEqual(["mqtts:", ["do=1"]]);
  });
});
