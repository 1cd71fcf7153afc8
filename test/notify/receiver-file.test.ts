import { afterEach, expect, it, vi } from "vitest";
import { checkPlants } from "../../src/alerts/notify/receiver-file.ts";
import { readReceivers } from "../../src/cli/flags/notify.ts";
import { InputError } from "../../src/plant/input-error.ts";
import { projectPath, scratchFolder } from "../support/cli.ts";

const { write } = scratchFolder();
const read = (receiver, top = "") => readReceivers(write("notify.yaml", `${top}\nreceivers:\n  a: { ${receiver} }\n`));
const WEB = "type: webhook, url: https://example.org";
const MAIL = "type: email, url: smtp://example.org, from: a@example.org";

afterEach(() => vi.unstubAllEnvs());

it("reads the example, and needs the secrets of only the receivers asked for", () => {
  const example = projectPath("examples/notify.yaml");
  expect(readReceivers(example, ["scada"]).receivers).toMatchObject([{ name: "scada", topic: "works/alarms" }]);
  expect(() => readReceivers(example, ["scadda"])).toThrow(/has no receiver "scadda". Did you mean scada\?/);
  for (const name of ["SLACK_WEBHOOK_URL", "TEAMS_WEBHOOK_URL", "SMTP_PASSWORD", "ORDERS_TOKEN", "GRAFANA_TOKEN"])
    vi.stubEnv(name, "https://example.org/key");
  expect(new Set(readReceivers(example).receivers.map(({ type }) => type)).size).toBe(7);
});

it("takes a secret from a variable, a file that a variable names, or a file beside it, as Windows saves it", () => {
  vi.stubEnv("ONE", "p ss");
  vi.stubEnv("TWO_FILE", write("two", "p ss\n"));
  write("three", Buffer.from("\ufeffp ss\r\n", "utf16le"));
  for (const source of ["env: ONE", "env: TWO", "file: three"])
    expect(read(`${WEB}, user: twin, password: { ${source} }`).receivers[0].password).toBe("p ss");
});

it.each([
  ["type: sms", /3:8: receivers.a.type: must be webhook or slack or/],
  ["url: https://example.org", /receivers.a.type: must be webhook/],
  ["type: webhook", /receivers.a.url: is missing/],
  ["type: slack", /receivers.a.url: is missing/],
  [`${WEB}, kind: sensor`, /3:49: receivers.a.kind: .*Did you mean kinds\?/],
  [`${WEB}, kinds: [sensor, poison]`, /receivers.a.kinds\[2\]: must be toxicity or/],
  [`${WEB}, kinds: []`, /kinds: must name at least one/],
  [`${WEB}, severity: high`, /severity: must be warning or critical/],
  ["type: webhook, url: example.org/hook", /url: must be an address that starts with http:\/\/ or https:\/\//],
  ["type: webhook, url: https://twin:SECRET@example.org", /url: must not hold a login/],
  ["type: webhook, url: { env: ODD }", /url: must be an address/],
  ["type: webhook, url: { env: PERCENT }", /url: has a % in its login/],
  ["type: webhook, url: { env: UNSET }", /url: the environment has no UNSET/],
  ["type: webhook, url: { evn: ODD }", /url.evn: "evn" is not a setting here/],
  ["type: slack, url: https://example.org/SECRET", /url: is a secret, and must not stand here/],
  ["type: slack, url: { env: https://example.org/SECRET }", /url.env: must be the name of an environment variable/],
  [`${WEB}, token: SECRET`, /token: is a secret/],
  [`${WEB}, token: { env: ODD }`, /token: holds a space/],
  [`${WEB}, token: {}`, /token: must name one place/],
  [`${WEB}, token: { file: absent }`, /token: .*absent cannot be read \(ENOENT\)/],
  [`${WEB}, token: { file: empty }`, /empty is empty/],
  [`${WEB}, token: { file: huge }`, /huge is larger than the limit of 16 KiB/],
  [`${WEB}, password: { env: ODD }`, /password: needs a user/],
  [`${WEB}, user: twin`, /user: needs a password/],
  [`${WEB}, user: twin, password: { env: ODD }, token: { env: PERCENT }`, /token: cannot go with a user/],
  [`${MAIL}, to: "a@example.org, b@example.org"`, /to\[1\]: .* is not one plain address/],
  [`${MAIL}, to: "a@example.org\\r\\nBcc: b"`, /is not one plain address/],
  [`${MAIL}, to: [${Array(21).fill("a@example.org")}]`, /at most 20 addresses/],
  ["type: mqtt, url: mqtt://example.org, topic: 'alarms/#'", /topic: .*without \+ or #/],
  ["type: mqtt, url: mqtt://example.org, topic: $SYS", /topic: .*a leading \$/],
])("refuses { %s } by its line, and shows no secret", (receiver, message) => {
  vi.stubEnv("ODD", "a SECRET");
  vi.stubEnv("PERCENT", "https://twin:SECRET%@example.org");
  write("empty", "\n");
  write("huge", "x".repeat(20_000));
  expect(() => read(receiver)).toThrow(InputError);
  expect(() => read(receiver)).toThrow(message);
  expect(() => read(receiver)).toThrow(/notify.yaml:3:\d+: (?!.*SECRET)/);
});

it("checks the version, the console's address, the number of receivers and the plants' names", () => {
  expect(() => read(WEB, "version: 2")).toThrow(/1:1: version: must be 1/);
  expect(() => read(WEB, "console: https://example.org/#/plants")).toThrow(/console: .*without \? or #/);
  expect(() => read(WEB, "console: twin")).toThrow(/console: must be an address/);
  expect(read(WEB, "console: https://example.org/twin/").consoleUrl).toBe("https://example.org/twin");
  expect(() => readReceivers(write("none.yaml", "receivers: {}"))).toThrow(/from 1 to 50 receivers/);
  expect(() => checkPlants(read(`${WEB}, plants: [nort]`), ["north"])).toThrow(/3:\d+: .*Did you mean north\?/);
});
