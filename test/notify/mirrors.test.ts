import { expect, it } from "vitest";
import { DAY, MINUTE } from "../../src/plant/time.ts";
import { CONSOLE, notifying, story } from "./notifying.ts";
import { alertmanager, describeWithServers, eventually, httpServer, mosquitto } from "./servers.ts";

const TYPED = 'a/#/+ {{ .x }} "},b="\\ <b>é';

it("repeats an alert's end to Alertmanager for a while, and then no more", async () => {
  const server = await httpServer();
  const receivers = { manager: { type: "alertmanager", url: server.url } };
  const { emit, stop, store } = notifying(receivers, { resend: 10 });
  const { fires, ends } = story("aeration", "tank");
  await emit(...fires());
  await eventually(() => expect(server.accepted().flat()).not.toEqual([]));
  await emit(...ends());
  const ended = () => server.accepted().filter(([alert]) => Date.parse(alert?.endsAt) < Date.now());
  await eventually(() => expect(ended().length).toBeGreaterThan(2));
  await stop();
  notifying(receivers, { store, resend: 10, resendEnd: 30 });
  await eventually(() => expect(server.accepted().at(-1)).toEqual([]));
});

describeWithServers("the present alarms", () => {
  it("are retained in Mosquitto for SCADA, also after the broker has lost them", async () => {
    const broker = await mosquitto();
    const scada = { type: "mqtt", url: broker.url, topic: "works/alarms", plants: "north" };
    const { emit } = notifying({ scada }, { resend: 200 });
    const shows = (expected) =>
      eventually(async () =>
        expect(await broker.retained()).toEqual({ "works/alarms/north": expect.objectContaining(expected) }),
      );
    const levels = { toxicity: 0, bypass: 0, effluent: 0, aeration: 0, acclimatisation: 0, sensor: 0 };
    await shows({ version: 1, plant: "north", level: 0, levels, unacknowledged: 0, advised: null, alarms: [] });

    const [sensor, bypass] = [story("sensor", TYPED), story("bypass", "influent", { severity: "critical" })];
    await emit(...sensor.fires(), ...bypass.fires(), bypass.advice("calamity-basin"));
    await shows({
      level: 2,
      levels: { ...levels, sensor: 1, bypass: 2 },
      unacknowledged: 2,
      advised: "calamity-basin",
    });

    await emit(bypass.alarm("shelved", "shelved"), sensor.alarm("acknowledged", "acknowledged", { by: TYPED }));
    const alarms = [expect.objectContaining({ subject: TYPED, handled: { change: "acknowledged", by: TYPED } })];
    await shows({ level: 1, unacknowledged: 0, advised: null, alarms });
    await broker.down();
    await broker.up();
    await shows({ level: 1, alarms });
    await emit(...sensor.ends());
    await shows({ level: 0, alarms: [] });
  });

  it("fire in Alertmanager under the right labels, change severity, and outlive its restart", async () => {
    const server = await alertmanager();
    const { emit } = notifying({ manager: { type: "alertmanager", url: server.url } }, { resend: 200 });
    const paged = () => server.paged().map(({ status, labels }) => `${labels.severity} ${status}`);
    // Plant time that runs ahead must not keep the alert from starting or ending.
    const { id, fires, ends, alarm } = story("sensor", `${TYPED}\n\ud83d`, { start: Date.now() + DAY });
    await emit(...fires());
    await eventually(() => expect(paged()).toEqual(["warning firing"]));
    const [{ labels, annotations, generatorURL, endsAt }] = await server.firing();
    const subject = `${TYPED} \ufffd`;
    expect(labels).toEqual({
      alertname: "SludgetwinSensor",
      plant: "north",
      kind: "sensor",
      severity: "warning",
      subject,
    });
    expect(annotations).toMatchObject({ summary: `Warning: sensor at north (${subject})`, state: "unacknowledged" });
    expect([annotations.id, generatorURL]).toEqual([id.toWellFormed(), `${CONSOLE}/#/plants/north`]);
    expect(Date.parse(endsAt) - Date.now()).toBeGreaterThan(50 * MINUTE);

    await emit(alarm("updated", "unacknowledged", { severity: "critical" }));
    await eventually(() => expect(paged().sort()).toEqual(["critical firing", "warning firing", "warning resolved"]));
    await server.down();
    await server.up();
    await eventually(() => expect(paged().slice(3)).toEqual(["critical firing"]));
    await emit(...ends());
    await eventually(() => expect(paged().slice(4)).toEqual(["critical resolved"]));
    expect(await server.firing()).toEqual([]);
  });

  it("end in Alertmanager when they ended while the notifiers were stopped", async () => {
    const server = await alertmanager();
    const receivers = { manager: { type: "alertmanager", url: server.url } };
    const { emit, stop, store } = notifying(receivers);
    const { fires, ends } = story("aeration", "tank");
    await emit(...fires());
    await eventually(() => expect(server.paged()).toHaveLength(1));
    await stop();
    store.history.record("north", ends());
    notifying(receivers, { store });
    await eventually(() => expect(server.paged().map(({ status }) => status)).toEqual(["firing", "resolved"]));
  });
});
