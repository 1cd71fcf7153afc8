import { describe, expect, it } from "vitest";
import { HOUR, isoTime } from "../../src/plant/time.ts";
import { STEP } from "../../src/twin/align.ts";
import { ditchReadings, ditchText, START } from "../service/ditch.ts";
import { startRun } from "../service/running.ts";
import { scratchFolder, sludgetwin } from "../support/cli.ts";
import {
  alertmanager,
  annotationServer,
  describeWithServers,
  eventually,
  httpServer,
  mosquitto,
  smtpServer,
} from "./servers.ts";

const { path, write } = scratchFolder();
const plant = write("ditch.yaml", ditchText());
const fileOf = (receivers) => write("notify.yaml", JSON.stringify({ receivers }));
const mail = ({ url }, more) => ({ type: "email", url, from: "twin@example.org", to: "shift@example.org", ...more });

/** Four hours from `start`. The nitrate probe is silent from the first hour on, and back after the second. */
const readingsFrom = (start) =>
  ditchReadings(4)
    .filter(({ sensor, time }) => sensor !== "no3" || time < START + HOUR || time > START + 2 * HOUR)
    .map((reading) => ({ ...reading, time: reading.time - START + start }));

async function oneOfEach() {
  const starting = [httpServer(), httpServer(), httpServer(), smtpServer(), mosquitto(), alertmanager()];
  const [web, slack, teams, smtp, broker, manager, grafana] = await Promise.all([...starting, annotationServer()]);
  const file = fileOf({
    web: { type: "webhook", url: web.url },
    slack: { type: "slack", url: { file: write("slack", slack.url) } },
    teams: { type: "teams", url: { file: write("teams", teams.url) } },
    mail: mail(smtp),
    scada: { type: "mqtt", url: broker.url },
    manager: { type: "alertmanager", url: manager.url },
    grafana: { type: "grafana", url: grafana.url },
  });
  const titles = () => [
    web.accepted().map(({ title }) => title),
    slack.accepted().map(({ blocks }) => blocks[0].text.text),
    teams.accepted().map(({ attachments }) => attachments[0].content.body[0].inlines[0].text),
    smtp.mails.map(({ subject }) => subject),
    grafana.annotations.map(({ text }) => /<b>(.*)<\/b>/.exec(text)[1]),
  ];
  return { file, titles, broker, manager, messengers: [web, slack, teams, smtp, grafana] };
}

describeWithServers("with a receiver of each type", () => {
  it("run loses nothing through their outage, a SIGKILL and a restart", async () => {
    const { file, titles, broker, manager, messengers } = await oneOfEach();
    const all = [...messengers, broker, manager];
    const start = () => startRun([plant, "--notify", file], path("outage"));
    const readings = readingsFrom(START);
    const level = async () => (await broker.retained())["sludgetwin-alarms/ditch"].level;
    const troubled = (run) => new Set(run.logged().flatMap(({ receiver, reason }) => (reason ? receiver : [])));

    // The nitrate probe falls silent while every receiver is down.
    await Promise.all(all.map(({ down }) => down()));
    const first = await start();
    const isEarly = ({ time }) => time < START + 2 * HOUR;
    await Promise.all(readings.filter(isEarly).map((reading) => first.send("ditch", reading)));
    await eventually(() => expect(troubled(first).size).toBe(7));
    await first.stop("SIGKILL");

    // Only the mirrors come back, and the probe recovers.
    await Promise.all([broker.up(), manager.up()]);
    const second = await start();
    await eventually(async () => expect([await level(), manager.paged().length]).toEqual([1, 1]));
    await Promise.all(readings.filter((r) => !isEarly(r)).map((reading) => second.send("ditch", reading)));
    await eventually(async () => expect([await level(), manager.paged().length]).toEqual([0, 2]));
    expect(await second.stop("SIGTERM")).toBe(0);
    expect(manager.paged().map(({ status }) => status)).toEqual(["firing", "resolved"]);

    await start();
    await Promise.all(messengers.map(({ up }) => up()));
    const both = ["Warning: sensor at ditch (no3)", "Resolved: sensor at ditch (no3)"];
    await eventually(() => expect(titles()).toEqual(Array(5).fill(both)));
  });

  it("notify test reaches them all, and leaves nothing for SCADA to take for an alarm", async () => {
    const { file, titles, broker, manager } = await oneOfEach();
    const { status, stdout } = await sludgetwin("notify", "test", file, "--severity", "critical");
    expect([status, stdout.match(/^\S+ +delivered$/gm).length]).toEqual([0, 7]);
    expect(titles()).toEqual(Array(5).fill(["Test: a critical alert from sludgetwin"]));
    expect(await manager.firing()).toMatchObject([{ labels: { alertname: "SludgetwinTest", severity: "critical" } }]);
    expect(await broker.retained()).toEqual({});
  });

  it("notify test says why each one failed", async () => {
    const onAuth = ({ username, password }, _, done) =>
      password === "right" ? done(null, { user: username }) : done(new Error("Bad login"));
    const [smtp, untrusted, broker, gone, page] = await Promise.all([
      smtpServer({ onAuth, allowInsecureAuth: true }),
      smtpServer({ secure: true, logger: false }),
      mosquitto({ anonymous: false }),
      httpServer(),
      httpServer(() => ({ body: "<html>" })),
    ]);
    await gone.down();
    const login = (password) => ({ user: "twin", password: { file: write(password, password) } });
    const file = fileOf({
      clear: mail(smtp, { ...login("right"), starttls: false }),
      wrong: mail(smtp, { ...login("wrong"), starttls: false }),
      unsafe: mail(smtp, login("right")),
      untrusted: mail(untrusted),
      scada: { type: "mqtt", url: broker.url },
      gone: { type: "webhook", url: gone.url },
      page: { type: "grafana", url: page.url },
    });
    const { status, stdout, stderr } = await sludgetwin("notify", "test", file);
    expect([status, stderr]).toEqual([1, ""]);
    expect(stdout.trim().split("\n")).toEqual(
      [
        /^clear\/shift@example.org +delivered/,
        /^wrong.* failed: .*535 Bad login/,
        /^unsafe.* failed: .*STARTTLS/,
        /^untrusted.* failed: .*certificate/,
        /^scada +failed: .*Not authorized/,
        /^gone +failed: .*ECONNREFUSED/,
        /^page +failed: .*Is this Grafana's address\?/,
      ].map((line) => expect.stringMatching(line)),
    );
    expect(smtp.mails).toMatchObject([{ user: "twin" }]);
  });
});

describe("run --notify", () => {
  it("records an alert that a backlog of readings holds from start to end, and pages no one", async () => {
    const [web, grafana] = await Promise.all([httpServer(), annotationServer()]);
    const file = fileOf({ web: { type: "webhook", url: web.url }, grafana: { type: "grafana", url: grafana.url } });
    const run = await startRun([plant, "--notify", file], path("backlog"));
    // It ends at the present, where nothing more is waited for.
    const start = Math.floor(Date.now() / STEP) * STEP - 4 * HOUR;
    await Promise.all(readingsFrom(start).map((reading) => run.send("ditch", reading)));
    await eventually(() => expect(grafana.annotations).toHaveLength(2));
    const alerts = run.printed().filter(({ type }) => type === "alert");
    expect(grafana.annotations.map(({ time }) => isoTime(time))).toEqual(alerts.map(({ time }) => time));
    expect(web.requests).toEqual([]);
  });

  it("refuses a filter for a plant that it does not run", async () => {
    const file = fileOf({ web: { type: "webhook", url: (await httpServer()).url, plants: ["dich"] } });
    const flags = ["--data", path("none"), "--port=0", "--mqtt-port=0", "--notify", file];
    const stderr = expect.stringMatching(/notify.yaml:1:\d+: .*"dich" is not running here. Did you mean ditch\?\n$/);
    expect(await sludgetwin("run", plant, ...flags)).toEqual({ status: 2, stdout: "", stderr });
  });
});
