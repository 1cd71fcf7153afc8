import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer as createHttpServer } from "node:http";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { connectAsync } from "mqtt";
import { SMTPServer } from "smtp-server";
import { describe, onTestFinished, vi } from "vitest";
import { freePort } from "../support/free-port.ts";

export const HOST = "127.0.0.1";
export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

/** Debian keeps mosquitto in sbin. */
const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };

export function describeWithServers(name, body) {
  const missing = ["mosquitto", "prometheus-alertmanager"].filter((name) => spawnSync(name, ["-h"], { env }).error);
  if (missing.length === 0 || process.env.CI) describe(name, body);
  else describe.skip(`${name} (skipped: ${missing.join(" and ")} not on the path)`, body);
}

async function listen(server, port = 0) {
  await once(server.listen(port, HOST), "listening");
  return server.address().port;
}

/** Each server here can go `down` and come `up` again on the same port, and ends with the test. */
export async function httpServer(answer = () => ({})) {
  const requests = [];
  const server = createHttpServer(async (request, response) => {
    const { method, url, headers } = request;
    const body = await text(request).catch(() => "");
    const seen = { method, url, headers, json: body ? JSON.parse(body) : undefined };
    const reply = await answer(seen);
    requests.push({ ...seen, status: reply.status ?? 200, at: performance.now() });
    if (reply.hangUp) response.destroy();
    else response.writeHead(reply.status ?? 200, reply.headers).end(reply.body);
  });
  const port = await listen(server);
  const down = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  onTestFinished(down);
  const accepted = () => requests.filter(({ method, status }) => method === "POST" && status < 300).map((r) => r.json);
  return { url: `http://${HOST}:${port}`, requests, accepted, down, up: () => listen(server, port) };
}

/** Grafana cannot be installed from a package, so this follows the reference of its annotations API. */
export async function annotationServer(reply = () => ({})) {
  const annotations = [];
  const server = await httpServer(({ method, url, json }) => {
    const { pathname, searchParams: query } = new URL(url, `http://${HOST}`);
    if (!pathname.endsWith("/api/annotations")) return { status: 404 };
    if (method === "POST") return annotations.push(json) && reply();
    const inSpan = annotations.filter(({ time }) => time >= +query.get("from") && time <= +query.get("to"));
    return { body: JSON.stringify(inSpan.filter(({ tags }) => query.getAll("tags").every((t) => tags.includes(t)))) };
  });
  return { ...server, annotations };
}

/** Takes connections, and never says a word. */
export async function silentServer() {
  const sockets = new Set();
  const server = createServer((socket) => {
    sockets.add(socket.resume().on("error", () => {}));
    socket.on("close", () => sockets.delete(socket));
  });
  const port = await listen(server);
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return { place: `${HOST}:${port}`, sockets };
}

export async function smtpServer(options = {}) {
  const mails = [];
  let server = null;
  const up = (port) => {
    server = new SMTPServer({
      authOptional: true,
      disabledCommands: ["STARTTLS"],
      disableReverseLookup: true,
      closeTimeout: 1,
      async onData(stream, { envelope, user, secure }, done) {
        mails.push({
          to: envelope.rcptTo.map(({ address }) => address),
          user,
          secure,
          ...readMail(await text(stream)),
        });
        done();
      },
      ...options,
    }).on("error", () => {});
    return listen(server.server, port);
  };
  const port = await up(0);
  const down = () => new Promise((resolve) => server.close(resolve));
  onTestFinished(down);
  return { url: `${options.secure ? "smtps" : "smtp"}://${HOST}:${port}`, mails, down, up: () => up(port) };
}

function readMail(raw) {
  const unquote = (quoted) => decodeURIComponent(quoted.replaceAll("%", "%25").replace(/=([0-9A-F]{2})/g, "%$1"));
  const [head, ...rest] = raw.split("\r\n\r\n");
  const fields = head.replace(/\r\n(?=[ \t])/g, "").split("\r\n");
  const headers = Object.fromEntries(fields.map((field) => field.split(/: (.*)/s, 2)));
  const subject = headers.Subject.replace(/=\?UTF-8\?Q\?(.*?)\?= ?/g, (_, word) => unquote(word.replaceAll("_", " ")));
  const body = rest.join("\r\n\r\n");
  const isQuoted = headers["Content-Transfer-Encoding"] === "quoted-printable";
  return { headers, subject, body: isQuoted ? unquote(body.replaceAll("=\r\n", "")) : body };
}

/** Going down is a SIGKILL, so the program comes up knowing nothing. */
async function program(name, configure) {
  const folder = mkdtempSync(join(tmpdir(), "sludgetwin-"));
  const port = await freePort();
  const path = join(folder, "config");
  const { config, args } = configure({ port, folder, path });
  writeFileSync(path, config);
  let down = async () => {};
  const up = async () => {
    const child = spawn(name, args, { env, stdio: "ignore" });
    const closed = once(child, "close");
    down = () => (child.kill("SIGKILL") ? closed : undefined);
    await once(child, "spawn");
    await eventually(async () => {
      const socket = connect(port, HOST);
      await once(socket, "connect");
      socket.destroy();
    });
  };
  onTestFinished(async () => {
    await down();
    rmSync(folder, { recursive: true });
  });
  await up();
  return { port, up, down: () => down() };
}

export async function mosquitto({ anonymous = true } = {}) {
  const broker = await program("mosquitto", ({ port, path }) => ({
    config: `listener ${port} ${HOST}\nallow_anonymous ${anonymous}\n`,
    args: ["-c", path],
  }));
  const url = `mqtt://${HOST}:${broker.port}`;

  /** What a SCADA system that connects now is given, by topic. */
  async function retained() {
    const client = await connectAsync(url, { reconnectPeriod: 0 });
    const messages = {};
    const allIn = new Promise((resolve) =>
      client.on("message", (topic, payload, { retain }) => {
        if (retain) messages[topic] = JSON.parse(payload);
        else if (topic === "end") resolve();
      }),
    );
    await client.subscribeAsync("#");
    await client.publishAsync("end", "");
    await allIn;
    await client.endAsync();
    return messages;
  }
  return { ...broker, url, retained };
}

/** It passes its own notifications on to a server of ours. */
export async function alertmanager() {
  const pager = await httpServer();
  const server = await program("prometheus-alertmanager", ({ port, folder, path }) => ({
    config: JSON.stringify({
      route: { receiver: "pager", group_by: ["..."], group_wait: "0s", group_interval: "200ms" },
      receivers: [{ name: "pager", webhook_configs: [{ url: pager.url }] }],
    }),
    args: [
      `--config.file=${path}`,
      `--storage.path=${folder}`,
      `--web.listen-address=${HOST}:${port}`,
      "--cluster.listen-address=",
    ],
  }));
  const url = `http://${HOST}:${server.port}`;
  const firing = async () => (await fetch(`${url}/api/v2/alerts`)).json();
  return { ...server, url, firing, paged: () => pager.accepted().flatMap(({ alerts }) => alerts) };
}
