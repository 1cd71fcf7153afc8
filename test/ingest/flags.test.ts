import { Command } from "commander";
import { afterEach, expect, it, vi } from "vitest";
import { addMqttFlags, mqttSettings } from "../../src/cli/flags/mqtt.ts";
import { recall } from "../../src/ingest/mqtt/memory.ts";
import { scratchFolder } from "../support/cli.ts";

const { path, write } = scratchFolder();
afterEach(() => vi.unstubAllEnvs());

function settings(...words) {
  const command = new Command().exitOverride().configureOutput({ writeErr: () => {} });
  addMqttFlags(command);
  return mqttSettings(command.parse(words, { from: "user" }).opts());
}

it("takes credentials out of the address, and prefers those of the environment", () => {
  const { url, credentials } = settings("--mqtt", "mqtt://twin:p%40ss@localhost:1884").outsideBroker;
  expect([url.href, credentials]).toEqual(["mqtt://localhost:1884", { username: "twin", password: "p@ss" }]);
  vi.stubEnv("SLUDGETWIN_MQTT_PASSWORD_FILE", write("password", "from a file\n"));
  expect(settings("--mqtt", "mqtt://twin@localhost").outsideBroker.credentials.password).toBe("from a file");
  expect(settings().mqttAccounts).toEqual({ publisher: { username: "sludgetwin", password: "from a file" } });
});

const text = write("note.txt", "no certificate");
it.each([
  [["--mqtt", "twin:secret@localhost"], /^--mqtt must be like(?!.*secret)/],
  [["--mqtt", "ws://localhost"], /must be like/],
  [["--mqtt", "mqtt://localhost", "--mqtt-host", "::1"], /cannot be used with/],
  [["--mqtt-version", "5"], /Add --mqtt/],
  [["--mqtt-rate", "0"], /is no rate/],
  [["--mqtt-cert", text], /go together/],
  [["--mqtt-cert", text, "--mqtt-key", text], /its own key/],
  [["--mqtt", "mqtts://localhost", "--mqtt-ca", text], /holds no certificate/],
  [["--mqtt", "mqtts://localhost", "--mqtt-ca", path("none")], /cannot be read \(ENOENT\)/],
])("refuses flags %#", (words, message) => expect(() => settings(...words)).toThrow(message));

it("keeps one client id for each data folder, and refuses a newer format", () => {
  const [a, again, b] = ["a", "a", "b"].map((folder) => recall(path(folder)).clientId);
  expect([a === again, a === b, a.length <= 23]).toEqual([true, false, true]);
  write("a/mqtt.json", '{"version": 2, "clientId": "x"}');
  expect(() => recall(path("a"))).toThrow(/from a newer sludgetwin/);
});
