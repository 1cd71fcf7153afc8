import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, it } from "vitest";
import { MAX_UNSTORED_MESSAGES, Receipts } from "../../src/ingest/mqtt/receipts.ts";
import { connected, eventually } from "../service/running.ts";
import { scratchFolder } from "../support/cli.ts";
import { bdSeq, byAlias, edgeNode, LEVEL, NH4, SENSORS } from "./edge.ts";
import { certificate, listening } from "./listening.ts";
import { describeWith, startMosquitto } from "./mosquitto.ts";

const { path } = scratchFolder();
const DO = "sludgetwin/works/do";
const at = (url, folder, more) => ({ dataFolder: path(folder), outsideBroker: { url: new URL(url), ...more } });
const send = (client, payloads, topic = DO) =>
  Promise.all(payloads.map((payload) => client.publishAsync(topic, String(payload), { qos: 1 })));

it("acknowledges in the order of arrival, whatever the order of storing", async () => {
  const sent = [];
  const receipts = new Receipts((packets) => sent.push(packets.toString("hex")));
  const [first, unnumbered, last] = [7, undefined, 0xffff].map((id) => receipts.expect(id, 1));
  last();
  unnumbered();
  await sleep(0);
  expect(sent).toEqual([]);
  first();
  await receipts.allSent();
  expect(sent).toEqual(["400200074002ffff"]);
});

it("falls back to MQTT 3.1.1, unless it is told to speak 5", async () => {
  const { url } = await listening({ dataFolder: path("old-broker") });
  const { seen, logged } = await listening(at(url, "fallback"));
  await send(await connected(url), [1]);
  await eventually(() => expect(seen()).toEqual(["do=1"]));
  expect(logged).toMatchObject([{ version: "3.1.1" }]);
  await expect(listening(at(url, "five", { version: "5" }))).rejects.toThrow(/--mqtt-version/);
});

describeWith(["mosquitto", "openssl"], "with Mosquitto", () => {
  it.each(["5", "3.1.1"])("MQTT %s leaves unstored messages with the broker, and no others", async (version) => {
    const { url } = await startMosquitto();
    const settings = at(url, `receipts-${version}`, { version });
    const answers = [];
    const first = await listening(settings, { hold: (done) => answers.push(done) });
    const gateway = await connected(url);
    await send(gateway, [1, 2]);
    await eventually(() => expect(answers).toHaveLength(2));
    answers[0](new Error("The disk is full."));
    await eventually(() => expect(first.seen()).toEqual(["do=1", "do=2", "do=1", "do=2"]));

    const stopped = first.stop();
    await send(gateway, [3]);
    for (const done of answers.slice(2)) done();
    await stopped;
    const second = await listening(settings);
    await eventually(() => expect(second.seen()).toEqual(["do=3"]));
  });

  it("stops reading while too many messages wait to be stored", async () => {
    const { url } = await startMosquitto();
    const answers = [];
    let isStalled = true;
    const { taken } = await listening(at(url, "stalled"), {
      hold: (done) => (isStalled ? answers.push(done) : done()),
    });
    const gateway = await connected(url);
    for (let i = 0; i < MAX_UNSTORED_MESSAGES + 50; i++) gateway.publish(DO, "1");
    await send(gateway, [2]);
    await eventually(() => expect(taken.length).toBeGreaterThanOrEqual(MAX_UNSTORED_MESSAGES));
    await sleep(100);
    expect(taken).toHaveLength(MAX_UNSTORED_MESSAGES);
    isStalled = false;
    for (const done of answers) done();
    await eventually(() => expect(taken).toHaveLength(MAX_UNSTORED_MESSAGES + 51));
  });

  it("passes over a retained number and a huge message, and gives up a topic that has left the plant file", async () => {
    const { url } = await startMosquitto();
    const gateway = await connected(url);
    await (await listening(at(url, "changed"), { sensors: "x: { unit: mg/l, topic: old }" })).stop();
    await gateway.publishAsync(DO, "9", { qos: 1, retain: true });
    await send(gateway, [1], "old");
    const { seen } = await listening(at(url, "changed"));
    await send(gateway, ["1".repeat(3e6)]);
    await eventually(() => expect(seen()).toHaveLength(2));
    await send(gateway, [2], "old");
    await send(gateway, [3]);
    await eventually(() => expect(seen()).toEqual(["null: unknown topic", "do: oversized payload", "do=3"]));
  });

  it.each(["5", "3.1.1"])("MQTT %s warns of a broker that grants only QoS 0", async (version) => {
    const { url } = await startMosquitto({ settings: ["max_qos 0"] });
    const { logged } = await listening(at(url, `unsure-${version}`, { version }));
    expect(logged[0].msg).toContain("only QoS 0");
  });

  it.each(["5", "3.1.1"])("MQTT %s gets the Sparkplug data that it missed, if QoS 0 is queued", async (version) => {
    const { url } = await startMosquitto({ settings: ["queue_qos0_messages true"] });
    const start = () => listening(at(url, `queued-${version}`, { version }), { sensors: SENSORS });
    const [first, edge, node] = [await start(), await connected(url), edgeNode(Date.now())];
    edge.publish(...node.message("NBIRTH", bdSeq(1), LEVEL));
    await eventually(() => expect(first.seen()).toEqual(["level=-5"]));
    await first.stop();
    const values = [...Array(50).keys()];
    for (const value of values) edge.publish(...node.message("NDATA", byAlias(LEVEL, value)));
    // Its acknowledgement shows that the broker has all that went before.
    await send(edge, [0], "elsewhere");
    const { seen } = await start();
    await eventually(() => expect(seen()).toEqual(values.map((value) => `level=${value}`)));
  });

  it("waits for a broker that starts late", async () => {
    const broker = await startMosquitto();
    await broker.stop();
    const starting = listening(at(broker.url, "late"));
    await sleep(100);
    await broker.start();
    expect((await starting).logged.map(({ msg }) => msg).join()).toMatch(/ECONNREFUSED.*Connected/);
  });

  it("checks certificates both ways, and names what the broker turns down", async () => {
    const [server, client] = [certificate(path("server")), certificate(path("client"))];
    const tls = [`cafile ${client.certFile}`, `certfile ${server.certFile}`, `keyfile ${server.keyFile}`];
    const settings = [...tls, "require_certificate true"];
    const { url } = await startMosquitto({ scheme: "mqtts", users: { twin: "secret" }, settings });
    const credentials = { username: "twin", password: "secret" };
    const all = { ca: server.cert, cert: client.cert, key: client.key };
    const attempt = (mqttCertificates, password = "secret") =>
      listening({ ...at(url, "tls", { credentials: { ...credentials, password } }), mqttCertificates });
    await expect(attempt({ ...all, ca: undefined })).rejects.toThrow(/self-signed.*--mqtt-ca/);
    await expect(attempt({ ca: server.cert })).rejects.toThrow(/--mqtt-cert/);
    await expect(attempt(all, "wrong")).rejects.toThrow(/Not authorized.*SLUDGETWIN_MQTT_PASSWORD/);
    const { seen } = await attempt(all);
    await send(await connected(url, { ...all, ...credentials }), [1]);
    await eventually(() => expect(seen()).toEqual(["do=1"]));
  });

  it("knows Sparkplug's aliases after a restart, asks for new births, and hears of a death meanwhile", async () => {
    const broker = await startMosquitto();
    const start = () => listening(at(broker.url, "sparkplug"), { sensors: SENSORS });
    const node = edgeNode(Date.now());
    const [topic, payload] = node.message("NDEATH", bdSeq(1));
    const edge = await connected(broker.url, { will: { topic, payload, qos: 1 } });
    await edge.subscribeAsync("spBv1.0/Works/NCMD/plc");

    const [first] = await Promise.all([start(), once(edge, "message")]);
    edge.publish(...node.message("NBIRTH", bdSeq(1), LEVEL));
    edge.publish(...node.message("DBIRTH", NH4));
    await eventually(() => expect(first.seen()).toEqual(["level=-5", "nh4=1.8"]));
    await first.stop();

    const [second] = await Promise.all([start(), once(edge, "message")]);
    edge.publish(...node.message("DDATA", byAlias(NH4, 2.5)));
    await eventually(() => expect(second.seen()).toEqual(["nh4=2.5"]));
    await second.stop();

    edge.stream.destroy();
    const third = await start();
    await eventually(() => expect(third.seen()).toEqual(["nh4=0 bad", "level=0 bad"]));
  });
});
