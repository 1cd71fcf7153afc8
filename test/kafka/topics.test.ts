import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import kafkajs from "kafkajs";
import { pack, unpack } from "msgpackr";
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { Cluster } from "../../src/ingest/kafka/cluster.ts";
import { Receiver } from "../../src/ingest/kafka/receiver.ts";
import { HOUR, isoTime, MINUTE } from "../../src/plant/time.ts";
import { packCheckpoint } from "../../src/service/kafka/result-records.ts";
import { httpServer } from "../notify/servers.ts";
import { ditchReadings, ditchText, START } from "../service/ditch.ts";
import { connected, eventually, jsonLines, launch } from "../service/running.ts";
import { good, inStore } from "../service/stored.ts";
import { scratchFolder, sludgetwin } from "../support/cli.ts";
import { freePort } from "../support/free-port.ts";
import { realServers } from "./servers.ts";
import { undisturbed } from "./undisturbed.ts";
import { describeWithServers } from "./with-servers.ts";

const { path, write } = scratchFolder();
const ditch = write("ditch.yaml", ditchText());
const readings = good(ditchReadings(2));
const PASSWORD = "p@ss word=é$";

const storedIn = (folder, plant = "ditch") =>
  inStore(path(folder), ({ log, history }) => ({
    readings: [...log.readings(plant)],
    events: history.events(plant, {}),
    rejections: history.rejections(),
  }));
const reaches = (folder, hours, plant = "ditch") =>
  eventually(() => expect(storedIn(folder, plant).events.at(-1)?.time).toBe(isoTime(START + hours * HOUR)));

const servers = await realServers();
const guarded = `127.0.0.1:${await freePort()}`;
const { client } = new Cluster({ brokers: [servers.kafka], prefix: "sludgetwin" });
const createPartitioner = kafkajs.Partitioners.DefaultPartitioner;
const producer = client.producer({ createPartitioner, retry: { retries: 20, maxRetryTime: 1000 } });
const admin = client.admin({ retry: { retries: 20, maxRetryTime: 1000 } });

describeWithServers("with a real Kafka broker", () => {
  beforeAll(async () => {
    const subject = ["-subj", "/CN=broker", "-addext", "subjectAltName=IP:127.0.0.1"];
    const files = ["-keyout", path("key.pem"), "-out", path("cert.pem")];
    execFileSync("openssl", ["req", "-x509", "-newkey", "rsa:2048", "-nodes", ...subject, ...files], { stdio: "pipe" });
    write("both.pem", readFileSync(path("key.pem"), "utf8") + readFileSync(path("cert.pem"), "utf8"));
    const login = `user_twin="${PASSWORD.replace("é", "\\u00e9")}"`;
    servers.configureKafka(`
      listeners=PLAINTEXT://${servers.kafka},CONTROLLER://${servers.kafkaController},SASL_SSL://${guarded}
      authorizer.class.name=org.apache.kafka.metadata.authorizer.StandardAuthorizer
      super.users=User:ANONYMOUS
      sasl.enabled.mechanisms=PLAIN
      listener.name.sasl_ssl.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required ${login};
      listener.name.sasl_ssl.ssl.client.auth=required
      ssl.keystore.type=PEM
      ssl.keystore.location=${path("both.pem")}
      ssl.truststore.type=PEM
      ssl.truststore.location=${path("cert.pem")}
    `);
    await servers.start("kafka");
    await Promise.all([producer.connect(), admin.connect()]);
  });
  afterAll(async () => {
    await Promise.all([producer.disconnect(), admin.disconnect()]);
    await servers.remove();
  });

  const run = (folder, prefix, ...more) =>
    launch([
      ...more,
      `--data=${path(folder)}`,
      `--kafka=${servers.kafka}`,
      `--kafka-prefix=${prefix}`,
      "--mqtt-port=0",
    ]);
  const produce = (topic, key, values) => producer.send({ topic, messages: values.map((value) => ({ key, value })) });
  const asRecords = (some) => some.map((reading) => pack({ v: 1, ...reading }));

  it("takes what others produce in any codec, once, and counts what is wrong", async () => {
    const service = await run("codecs", "codecs", ditch).healthy();
    const codecs = ["uncompressed", "gzip", "snappy", "lz4", "zstd"];
    const share = Math.ceil(readings.length / codecs.length);
    for (const [i, codec] of codecs.entries()) {
      // The broker packs the batches, with the libraries of Java's producer.
      const setting = { type: kafkajs.ConfigResourceTypes.TOPIC, name: "codecs.readings" };
      await admin.alterConfigs({
        resources: [{ ...setting, configEntries: [{ name: "compression.type", value: codec }] }],
      });
      await eventually(async () => {
        const { resources } = await admin.describeConfigs({
          resources: [{ ...setting, configNames: ["compression.type"] }],
        });
        expect(resources[0].configEntries[0].configValue).toBe(codec);
      });
      const some = readings.slice(i * share, (i + 1) * share);
      const again = some.map((reading) => JSON.stringify({ ...reading, time: isoTime(reading.time) }));
      await produce("codecs.readings", "ditch", [...asRecords(some), ...Array(100).fill(again).flat(), "junk"]);
    }
    await reaches("codecs", 2);
    await eventually(() =>
      expect(storedIn("codecs").rejections).toMatchObject([{ reason: "malformed payload", count: codecs.length }]),
    );
    expect(storedIn("codecs")).toMatchObject({ readings, events: await undisturbed(readings) });

    // A console that starts with nothing ends with the same.
    await run("late", "codecs", ditch, "--role=console").healthy();
    await eventually(() => expect(storedIn("late")).toEqual(storedIn("codecs")));
    expect(service.printed().map(({ plant: _, ...event }) => event)).toEqual(storedIn("codecs").events);
  });

  it("writes ticks and actions to the log, as versioned MessagePack under the plant's name", async () => {
    const service = await run("ticks", "ticks", write("hasty.yaml", ditchText("ditch", "1 s"))).healthy();
    const gateway = await connected((await service.started()).mqttUrl);
    await gateway.publishAsync("sludgetwin/ditch/nh4", JSON.stringify({ time: isoTime(START), value: 1.5 }), {
      qos: 1,
    });
    // Only a tick can close the step.
    await reaches("ticks", 0);
    const body = JSON.stringify({ action: "renew-sludge", by: "operator" });
    const headers = { "content-type": "application/json" };
    expect((await service.request("/api/v1/plants/ditch/actions", { method: "POST", headers, body })).ok).toBe(true);

    const records = [];
    const reader = new Receiver(new Cluster({ brokers: [servers.kafka], prefix: "ticks" }), {
      ...{ group: "test", topics: ["log"], job: "read", log: console },
      take: (_place, some) => records.push(...some.map(({ key, value }) => [key, unpack(value)])) && some.length,
    });
    reader.start();
    onTestFinished(() => reader.stop());
    await eventually(() => expect(records.some(([, record]) => record.operator)).toBe(true));
    expect([...records.slice(0, 2), records.find(([, record]) => record.operator)]).toEqual([
      ["ditch", { v: 1, sensor: "nh4", time: START, value: 1.5, quality: "good" }],
      ["ditch", { v: 1, tick: expect.any(Number) }],
      ["ditch", { v: 1, operator: { action: "renew-sludge", by: "operator", at: expect.any(Number) } }],
    ]);
    const mirrored = () =>
      inStore(path("ticks"), ({ sqlite }) => sqlite.all("SELECT 1 FROM log WHERE action NOT NULL"));
    await eventually(() => expect(mirrored()).toHaveLength(1));
  });

  it("notifies once through a kill, and keeps an incident that replays exactly", async () => {
    const web = await httpServer();
    const receivers = write("notify.yaml", JSON.stringify({ receivers: { web: { type: "webhook", url: web.url } } }));
    const watch = () => run("watch", "alarms", ditch, "--role=console,alerts", `--notify=${receivers}`).healthy();
    const [first] = await Promise.all([watch(), run("work", "alarms", ditch, "--role=ingest,twin").healthy()]);
    const titles = () => web.accepted().map(({ title }) => title);
    const all = good(ditchReadings(24));
    const early = all.filter(({ time }) => time < START + 11.5 * HOUR);
    const feed = (some) => produce("alarms.readings", "ditch", asRecords(some));
    await feed(early);
    await eventually(() => expect(titles()).toEqual(["Warning: sensor at ditch (no3)"]));
    const { id } = storedIn("watch").events.find(({ type }) => type === "alert");
    const body = JSON.stringify({ action: "acknowledge", alert: id });
    const headers = { "content-type": "application/json" };
    expect((await first.request("/api/v1/plants/ditch/actions", { method: "POST", headers, body })).ok).toBe(true);
    await first.stop("SIGKILL");

    // A gateway that is unsure sends some again.
    await feed(all.slice(early.length - 20));
    const second = await watch();
    await reaches("watch", 24);
    await eventually(() => expect(titles().at(-1)).toBe("Resolved: sensor at ditch (no3)"));
    expect(titles().filter((title) => title.startsWith("Warning"))).toHaveLength(1);
    const { incidents } = await (await second.request("/api/v1/plants/ditch/incidents")).json();
    expect(incidents).toMatchObject([{ kinds: ["sensor"] }]);
    const { stdout, stderr } = await sludgetwin(
      "incidents",
      "replay",
      incidents[0].id,
      "--data",
      path("watch"),
      "--json",
    );
    expect(stderr).toMatch(/All \d+ events are exactly those of the live run/);
    expect(jsonLines(stdout)).toContainEqual(expect.objectContaining({ type: "action", action: "acknowledge" }));
  });

  it("runs the other plants of a partition while one fails, and goes on when the topics are lost", async () => {
    await admin.createTopics({ topics: [{ topic: "one.log", numPartitions: 1 }], waitForLeaders: false });
    await vi.waitFor(() => new Cluster({ brokers: [servers.kafka], prefix: "one" }).prepare(), { timeout: MINUTE });
    const tooNew = packCheckpoint({ offset: 0, version: 999, fingerprint: "", state: new Uint8Array(1) });
    await produce("one.checkpoints", "other", [tooNew]);
    for (const plant of ["ditch", "pond"]) await produce("one.log", plant, ["junk"]);
    const service = await run("one", "one", ditch, write("other.yaml", ditchText("other"))).healthy();
    const half = readings.findIndex(({ time }) => time > START + HOUR + 5 * MINUTE);
    for (const plant of ["other", "ditch"]) await produce("one.readings", plant, asRecords(readings.slice(0, half)));
    await reaches("one", 1);
    expect(await service.health()).toBe(200);
    const metrics = await (await service.request("/metrics")).text();
    expect(metrics).toContain('sludgetwin_twin_up{plant="other"} 0');
    expect(metrics).toContain('sludgetwin_twin_up{plant="ditch"} 1');
    expect(service.output.stderr).toMatch(/checkpoint of other was written by a newer sludgetwin/);
    expect(service.logged().filter(({ plant }) => plant === "pond")).toMatchObject([
      { msg: expect.stringContaining("No twin runs it") },
    ]);
    expect(await service.stop("SIGTERM")).toBe(0);

    await admin.deleteTopics({ topics: ["one.log", "one.events"] });
    await eventually(async () => expect(await admin.listTopics()).not.toContain("one.log"));
    await admin.createTopics({ topics: [{ topic: "one.log", numPartitions: 1 }], waitForLeaders: false });
    const again = await run("one", "one", ditch, "--role=twin,console").healthy();
    expect(again.output.stderr).toMatch(/Kafka has lost the end of the log/);
    // What came after the last checkpoint went with the topic.
    await produce("one.log", "ditch", asRecords(readings.filter(({ time }) => time > START + HOUR)));
    await reaches("one", 2);
    expect(storedIn("one").readings).toEqual(readings);
    expect(storedIn("one").events).toEqual(await undisturbed(readings));
  });

  it("logs in over TLS, needs only the rights in the manual, and says what is wrong when it cannot", async () => {
    const { AclOperationTypes: may, AclResourceTypes: on, AclPermissionTypes, ResourcePatternTypes } = kafkajs;
    const grant = (resourceName, resourceType, ...operations) =>
      operations.map((operation) => ({
        ...{ resourceType, resourceName, operation, principal: "User:twin", host: "*" },
        resourcePatternType: ResourcePatternTypes.PREFIXED,
        permissionType: AclPermissionTypes.ALLOW,
      }));
    const topicRights = (prefix) => grant(prefix, on.TOPIC, may.READ, may.WRITE, may.CREATE);
    await admin.createAcls({
      acl: [...topicRights("sludgetwin."), ...grant("sludgetwin.", on.GROUP, may.READ), ...topicRights("groupless.")],
    });

    const pair = [`--kafka-cert=${path("cert.pem")}`, `--kafka-key=${path("key.pem")}`];
    const authority = `--kafka-ca=${path("cert.pem")}`;
    const attempt = (folder, password, ...flags) =>
      launch([ditch, `--data=${path(folder)}`, `--kafka=${guarded}`, "--kafka-sasl=plain", "--mqtt-port=0", ...flags], {
        SLUDGETWIN_KAFKA_USERNAME: "twin",
        SLUDGETWIN_KAFKA_PASSWORD: password,
      });
    const admitted = await attempt("good", PASSWORD, authority, ...pair).healthy();
    await produce("sludgetwin.readings", "ditch", asRecords(readings));
    await reaches("good", 2);
    expect(admitted.output.stderr).not.toContain("p@ss");
    const groupless = attempt("groupless", PASSWORD, authority, ...pair, "--kafka-prefix=groupless");
    await eventually(() => expect(groupless.output.stderr).toContain("rights on groups"));
    await groupless.stop("SIGKILL");
    for (const [remedy, refused] of Object.entries({
      "give this user the rights": attempt("rights", PASSWORD, authority, ...pair, "--kafka-prefix=other"),
      SLUDGETWIN_KAFKA_PASSWORD: attempt("password", "p@ss wrong", authority, ...pair),
      "--kafka-ca": attempt("authority", PASSWORD, ...pair),
      "--kafka-cert": attempt("certificate", PASSWORD, authority),
    })) {
      await eventually(() => expect(refused.output.stderr).toContain(remedy));
      expect(await refused.status()).toBe(2);
      expect(refused.output.stderr).not.toMatch(/p@ss|\n +at /);
    }
  });

  it("reports a fault that comes again at each join once, and loses nothing to it", async () => {
    const cluster = new Cluster({ brokers: [servers.kafka], prefix: "full" });
    await vi.waitFor(() => cluster.prepare(), { timeout: MINUTE });
    await produce("full.readings", "ditch", ["kept"]);
    const log = { error: vi.fn(), info: vi.fn() };
    const taken = [];
    const take = vi.fn((_place, records) => {
      if (take.mock.calls.length <= 3) throw Object.assign(new Error("The disk is full"), { code: "SQLITE_FULL" });
      return taken.push(...records.map(({ value }) => String(value)));
    });
    const receiver = new Receiver(cluster, { group: "test", topics: ["readings"], take, job: "copy", log });
    receiver.start();
    onTestFinished(() => receiver.stop());
    await eventually(() => expect([taken, receiver.healthy]).toEqual([["kept"], true]));
    expect(log.error.mock.calls).toEqual([[expect.stringContaining("Check the data folder's disk")]]);
  });

  it("sets no timers while a connection is idle", async () => {
    const timers = vi.spyOn(globalThis, "setTimeout");
    await admin.listTopics();
    timers.mockClear();
    await new Promise((resolve) => setTimeout(resolve, 300));
    expect(timers.mock.calls.length).toBeLessThan(10);
    timers.mockRestore();
  });
});
