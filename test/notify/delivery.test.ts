import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { newClock } from "../../src/ingest/clock.ts";
import { DAY, HOUR, isoTime } from "../../src/plant/time.ts";
import { hidden, notifying, openStore, story } from "./notifying.ts";
import { annotationServer, eventually, httpServer, silentServer, smtpServer } from "./servers.ts";

const hook = ({ url }, more) => ({ type: "webhook", url, ...more });
const mail = ({ url }, more) => ({ type: "email", url, from: "twin@example.org", to: "shift@example.org", ...more });
const told = (server) => server.accepted().map(({ change, alarm }) => `${alarm.subject} ${change}`);

it("is not held up by receivers that hang, and lets go of them when it stops", async () => {
  const [silent, live] = await Promise.all([silentServer(), httpServer()]);
  const { emit, stop, metric } = notifying(
    {
      web: hook({ url: `http://${silent.place}` }),
      mail: mail({ url: `smtp://${silent.place}` }),
      scada: { type: "mqtt", url: `mqtt://${silent.place}` },
      live: hook(live),
    },
    { answer: HOUR },
  );
  const { fires, ends } = story("sensor", "do");
  await emit(...fires());
  await eventually(() => expect(silent.sockets.size).toBe(3));
  await emit(...ends());
  await eventually(() => expect(told(live)).toEqual(["do firing", "do resolved"]));
  expect(await metric("waiting", "web")).toBe(2);
  expect(await metric("oldest_seconds", "web")).toBeGreaterThan(0);
  const held = [...silent.sockets];
  await stop();
  await eventually(() => expect(held.filter(({ closed }) => !closed)).toEqual([]));
  expect(await metric("waiting", "mail/shift@example.org")).toBe(2);
});

it("gives up waiting for an answer, tries again, and logs the trouble once", async () => {
  const { place } = await silentServer();
  const receivers = {
    web: hook({ url: `http://${place}` }),
    mail: mail({ url: `smtp://${place}` }),
    scada: { type: "mqtt", url: `mqtt://${place}` },
  };
  const { emit, metric, logged } = notifying(receivers, { answer: 50 });
  await emit(...story("sensor", "do").fires());
  for (const name of ["web", "mail/shift@example.org", "scada"]) {
    await eventually(async () => expect(await metric("failures_total", name)).toBeGreaterThan(2));
    expect(await metric("failing", name)).toBe(1);
    expect(logged.filter(({ receiver }) => receiver === name)).toMatchObject([{ reason: "No answer within 0.05 s." }]);
  }
});

it("keeps order through every kind of failure, under one key, and waits as long as it is asked to", async () => {
  const replies = [
    { status: 500 },
    { status: 401 },
    { status: 302, headers: { location: "/login" } },
    { status: 429, headers: { "retry-after": "1" } },
  ];
  const server = await httpServer(() => replies.shift() ?? {});
  const { emit, metric } = notifying({ web: hook(server) });
  const { fires, ends } = story("sensor", "do");
  await emit(...fires());
  await eventually(() => expect(server.requests.length).toBeGreaterThan(3));
  await emit(...ends());
  await eventually(async () => expect(await metric("sent_total", "web")).toBe(2));
  expect(told(server)).toEqual(["do firing", "do resolved"]);
  const tries = server.requests.slice(0, 5);
  expect(tries.map(({ url, headers }) => url + headers["idempotency-key"])).toEqual(
    Array(5).fill(`/${tries[0].json.id}`),
  );
  expect(tries[4].at - tries[3].at).toBeGreaterThan(990);
  expect([await metric("failing", "web"), await metric("waiting", "web")]).toEqual([0, 0]);
});

it("lets other alerts pass a refused notice, and gives it up only after a long time", async () => {
  const server = await httpServer(({ json }) => (json.title.startsWith("Warning: sensor") ? { status: 400 } : {}));
  const first = notifying({ web: hook(server) });
  const refused = story("sensor", "do");
  await first.emit(...refused.fires());
  await first.emit(...refused.ends(), ...story("aeration", "tank").fires());
  await eventually(() => expect(told(server)).toEqual(["tank firing"]));
  await eventually(async () => expect(await first.metric("waiting", "web")).toBe(2));
  await first.stop();

  const later = notifying({ web: hook(server) }, { store: first.store, refused: 0 });
  await eventually(() => expect(told(server)).toEqual(["tank firing", "do resolved"]));
  expect(await later.metric("abandoned_total", "web")).toBe(1);
  expect(later.logged).toMatchObject([{ level: 50, notice: { alarm: { id: refused.id } } }]);
});

it("mails each address by itself, so that one that is refused for now loses nothing and repeats nothing", async () => {
  let full = true;
  const onRcptTo = ({ address }, _, done) =>
    done(full && address === "full@example.org" ? Object.assign(new Error("Full"), { responseCode: 452 }) : null);
  const server = await smtpServer({ onRcptTo });
  const { emit, logged } = notifying({ mail: mail(server, { to: ["full@example.org", "shift@example.org"] }) });
  await emit(...story("sensor", "do").fires());
  await eventually(() => expect([server.mails.length, logged[0].reason]).toEqual([1, expect.stringMatching(/452/)]));
  full = false;
  await eventually(() =>
    expect(server.mails.map(({ to }) => to)).toEqual([["shift@example.org"], ["full@example.org"]]),
  );
});

it("annotates Grafana once when its answer is lost", async () => {
  const replies = [{ hangUp: true }];
  const server = await annotationServer(() => replies.shift() ?? {});
  const { emit, metric } = notifying({ grafana: { type: "grafana", url: server.url } });
  await emit(...story("sensor", "do", { start: 0 }).fires({ time: isoTime(Date.now()) }));
  await eventually(async () => expect(await metric("sent_total", "grafana")).toBe(1));
  expect([server.annotations.length, await metric("failures_total", "grafana")]).toEqual([1, 1]);
});

it("sends a notice once while the store cannot strike it off, and queues news once the store works again", async () => {
  const server = await httpServer();
  const { emit, store, metric, logged } = notifying({ web: hook(server) });
  const fault = (verb) => `CREATE TRIGGER fault BEFORE ${verb} ON outbox BEGIN SELECT raise(FAIL, 'disk full'); END`;
  store.sqlite.execute(fault("INSERT"));
  await emit(...story("sensor", "do").fires());
  await eventually(() => expect(logged[0].msg).toMatch(/cannot be put in the outbox/));
  store.sqlite.execute(`DROP TRIGGER fault; ${fault("DELETE")}`);
  await eventually(async () => expect(await metric("failures_total", "web")).toBeGreaterThan(2));
  store.sqlite.execute("DROP TRIGGER fault");
  await eventually(async () => expect(await metric("waiting", "web")).toBe(0));
  expect(told(server)).toEqual(["do firing"]);
});

it("keeps the notices of a receiver that is left out of the file for a while", async () => {
  let status = 503;
  const [server, other] = await Promise.all([httpServer(() => ({ status })), httpServer()]);
  const { emit, stop, store } = notifying({ web: hook(server) });
  await emit(...story("sensor", "do").fires());
  await stop();
  const without = notifying({ other: hook(other) }, { store });
  expect(without.logged).toMatchObject([{ receiver: "web", count: 1 }]);
  await without.stop();
  status = 200;
  notifying({ web: hook(server) }, { store });
  await eventually(() => expect(told(server)).toContain("do firing"));
});

it("logs no secret, even where the receiver's answer quotes the request", async () => {
  const server = await httpServer(({ url, headers }) => ({ status: 404, body: `${url}\n${headers.authorization}` }));
  const { emit, logged } = notifying({
    slack: { type: "slack", url: hidden(`${server.url}/hooks/key-in-the-path?sig=key%2Bin-the-query`) },
    token: hook(server, { token: hidden("key-as-token") }),
    login: hook({ url: hidden(server.url.replace("//", "//twin:key%40@")) }),
  });
  await emit(...story("sensor", "do").fires());
  await eventually(() => expect(logged).toHaveLength(3));
  expect(Object.fromEntries(logged.map(({ receiver, reason }) => [receiver, reason]))).toEqual({
    slack: "HTTP 404 /hooks/***?sig=*** undefined",
    token: "HTTP 404 / Bearer ***",
    login: "HTTP 404 / Basic ***",
  });
  expect(server.requests.map(({ headers }) => headers.authorization)).toContain(`Basic ${btoa("twin:key@")}`);
});

describe("catching up", () => {
  const start = Date.now() - 3 * DAY;
  const step = (time) => ({ type: "status", time: isoTime(time), state: "tracking", message: "" });
  const forever = { quiet: HOUR, most: HOUR };

  it.each([
    ["the twin is behind its log", Date.now(), { behindLog: forever }],
    ["the log is being filled from a queue", null, { behindWall: forever }],
  ])("pages no one about what proves to be over while %s, but records it", async (_, now, pace) => {
    const [server, grafana] = await Promise.all([httpServer(), annotationServer()]);
    const store = openStore();
    store.log.saveClock("north", { ...newClock(), now });
    const { emit } = notifying(
      { web: hook(server), grafana: { type: "grafana", url: grafana.url } },
      { store, ...pace },
    );
    const [over, open] = ["do", "nh4"].map((sensor) => story("sensor", sensor, { start }));
    await emit(...over.fires(), ...open.fires());
    await sleep(50);
    await emit(...over.ends(), open.alarm("reminder", "unacknowledged"));
    await emit(step(Date.now()));
    await eventually(() => expect([told(server), grafana.annotations.length]).toEqual([["nh4 firing"], 3]));
  });

  it("gives a mirror no all-clear before the twin has begun on its log", async () => {
    const [server, store] = [await httpServer(), openStore()];
    store.log.saveClock("north", { ...newClock(), now: Date.now() });
    const manager = { type: "alertmanager", url: server.url, plants: "north" };
    const { emit } = notifying({ manager }, { store, behindLog: forever });
    await sleep(100);
    await emit(...story("sensor", "do").fires());
    await eventually(() => expect(server.accepted()).not.toEqual([]));
    expect(server.accepted()[0]).toHaveLength(1);
  });

  it.each([
    ["is stuck", { quiet: 30, most: HOUR }],
    ["stays behind", { quiet: HOUR, most: 30 }],
  ])("pages in the end when the twin %s", async (_, behindLog) => {
    const server = await httpServer();
    const { emit, store } = notifying({ web: hook(server) }, { behindLog });
    store.log.saveClock("north", { ...newClock(), now: Date.now() });
    await emit(...story("sensor", "do", { start }).fires());
    await eventually(() => expect(told(server)).toEqual(["do firing"]));
  });
});
