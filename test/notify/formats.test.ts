import fc from "fast-check";
import { expect, it } from "vitest";
import { testNotice } from "../../src/alerts/notify/notice.ts";
import { openReceivers } from "../../src/alerts/notify/receivers.ts";
import { word } from "../../src/alerts/notify/wording.ts";
import { CONSOLE, hidden, notifying, receiverFile, story } from "./notifying.ts";
import { annotationServer, eventually, httpServer, smtpServer } from "./servers.ts";

const LINK = `${CONSOLE}/#/plants/north`;
const start = Date.parse("2096-07-01T10:00:00Z");
const TYPED = '<!channel> <@U1> *b* _i_ [x](http://example.org) <img src=x> &amp; {{TIME(2024-01-01T00:00:00Z)}} é"';
const unescaped = (text) => text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");

it("posts versioned JSON with the evidence and the advice, in the plant's time", async () => {
  const server = await httpServer();
  const { emit } = notifying({ web: { type: "webhook", url: server.url } });
  const toxicity = {
    hit: [{ population: "nitrifiers", loss: 0.62 }],
    since: "2096-07-01T09:10:00Z",
    evidence: ["Slow."],
  };
  const poison = story("toxicity", "sludge", { start, severity: "critical", toxicity });
  const bypass = story("bypass", "influent", { start });
  await emit(...poison.fires(), ...bypass.fires(), bypass.advice("calamity-basin"));
  await emit(bypass.alarm("acknowledged", "acknowledged", { by: "operator", note: "Diverted." }), ...bypass.ends());
  await eventually(() => expect(server.accepted()).toHaveLength(3));

  const [first, second, third] = server.accepted();
  const [time, since] = ["2096-07-01T10:00:00Z", "Since 2096-07-01 12:00, Europe/Brussels time."];
  expect(first).toEqual({
    version: 1,
    id: expect.stringMatching(/^[0-9a-f]{32}$/),
    change: "firing",
    time,
    plant: "north",
    title: "Critical: toxicity at north (sludge)",
    text: `It is wrong.\n${since}\nSlowed since 2096-07-01 11:10: nitrifiers by 62 %.\nEvidence: Slow.`,
    link: LINK,
    alarm: {
      id: poison.id,
      kind: "toxicity",
      severity: "critical",
      subject: "sludge",
      message: "It is wrong.",
      state: "unacknowledged",
      since: time,
      toxicity,
    },
  });
  expect(second.text.split("\n").slice(2)).toEqual([
    "Advice as of 2096-07-01 12:01: calamity basin. The limit on ammonium is 2 mg N/l.",
    "Calamity basin: ammonium up to 0.8 mg N/l, basin full in 10.4 h, act by 2096-07-01 13:30.",
    "Bypass: ammonium up to 0.8 mg N/l, 146 kg COD and 3.8 kg N untreated, 0.5 d to recover.",
    "No action: ammonium up to 7.3 mg N/l, no recovery in sight.",
    "Assumed: The load lasts 8 hours.",
  ]);
  expect([third.title, ...third.text.split("\n")]).toEqual([
    "Resolved: threat to the sludge at north (influent)",
    "It is over.",
    "From 2096-07-01 12:00 to 2096-07-01 12:03, Europe/Brussels time.",
    "Acknowledged by operator: Diverted.",
  ]);
});

it("does not repeat evidence that the message gives", () => {
  const notice = testNotice("2024-01-01T00:00:00Z", "warning");
  const toxicity = { hit: [{ population: "nitrifiers", loss: 1 }], since: notice.time, evidence: ["Slow."] };
  Object.assign(notice.alarm, { message: "Poisoned. Slow.", toxicity });
  expect(word(notice).lines).toEqual(["Poisoned. Slow.", "Since 2024-01-01 00:00, UTC time."]);
});

/** The end of an alert whose subject, message, operator and note are all typed text. */
async function endOfTypedAlert(receiver, typed = TYPED) {
  const { emit, metric } = notifying({ receiver });
  const { fires, ends, alarm } = story("sensor", typed, { start });
  await emit(...fires());
  await emit(alarm("acknowledged", "acknowledged", { by: typed, note: typed }), ...ends({ message: typed }));
  const name = receiver.to ? `receiver/${receiver.to}` : "receiver";
  await eventually(async () => expect(await metric("sent_total", name)).toBe(2));
}

it("keeps typed text as text in Slack", async () => {
  const server = await httpServer();
  await endOfTypedAlert({ type: "slack", url: hidden(server.url) });
  const { text, mrkdwn, blocks } = server.accepted()[1];
  expect(blocks.pop().text).toEqual({ type: "mrkdwn", text: `<${LINK}|Open the console>`, verbatim: true });
  expect(mrkdwn).toBe(false);
  expect(text + JSON.stringify(blocks)).not.toMatch(/[<>]/);
  for (const block of blocks) expect(block.text).toMatchObject({ type: "plain_text", emoji: false });
  expect(unescaped(blocks.at(-1).text.text)).toBe(`Acknowledged by ${TYPED}: ${TYPED}`);
});

it("stays within Slack's limits, and cuts no entity or character in two", async () => {
  const server = await httpServer();
  const [{ channel }] = openReceivers(receiverFile({ slack: { type: "slack", url: hidden(server.url) } }));
  const typed = (maxLength) => fc.string({ unit: fc.constantFrom(..."&<>a\n😀", "\ud83d"), maxLength, size: "max" });
  const property = fc.asyncProperty(typed(100), typed(2000), async (subject, note) => {
    const notice = { ...testNotice("2024-01-01T00:00:00Z", "warning"), change: "firing" };
    Object.assign(notice.alarm, { subject, handled: { change: "shelved", by: "operator", note } });
    await channel.send(notice, { now: 0, signal: new AbortController().signal });
    for (const { type, text } of server.accepted().at(-1).blocks.slice(0, -1)) {
      expect(text.text.length).toBeLessThanOrEqual(type === "header" ? 150 : 3000);
      expect(text.text).not.toMatch(/[<>\n\p{Cs}]|&(?!amp;|lt;|gt;)/u);
    }
  });
  await fc.assert(property, { seed: 1996, numRuns: 40 });
});

it("keeps typed text as text in Teams", async () => {
  const server = await httpServer();
  await endOfTypedAlert({ type: "teams", url: hidden(server.url) });
  const { type, attachments } = server.accepted()[1];
  expect([type, attachments[0].contentType]).toEqual(["message", "application/vnd.microsoft.card.adaptive"]);
  const { body, actions } = attachments[0].content;
  expect(actions).toEqual([{ type: "Action.OpenUrl", title: "Open the console", url: LINK }]);
  for (const { type, inlines } of body) {
    expect(type).toBe("RichTextBlock");
    for (const run of inlines) expect(run).toMatchObject({ type: "TextRun", text: expect.not.stringContaining("{{") });
  }
  const runs = body.at(-1).inlines.map(({ text }) => text);
  expect(runs.join("")).toBe(`Acknowledged by ${TYPED}: ${TYPED}`);
});

it("keeps typed text as text in Grafana, and out of its tags", async () => {
  const server = await annotationServer();
  await endOfTypedAlert({ type: "grafana", url: `${server.url}/grafana/`, token: hidden("glsa_test") });
  const { time, tags, text } = server.annotations[1];
  expect(server.requests[1]).toMatchObject({
    url: "/grafana/api/annotations",
    headers: { authorization: "Bearer glsa_test" },
  });
  expect(new Date(time).toISOString()).toBe("2096-07-01T10:02:00.000Z");
  expect(tags).toEqual(["sludgetwin", "plant:north", "kind:sensor", "severity:warning", "state:resolved"]);
  expect(text.match(/<.*?>/g).join("")).toBe(`<b></b><br><br><br><br><a href="${LINK}"></a>`);
  expect(unescaped(text)).toContain(`Acknowledged by ${TYPED}: ${TYPED}`);
});

it("keeps typed text as text in e-mail, and out of its headers", async () => {
  const server = await smtpServer();
  const typed = "é\r\nBcc: other@example.org\r\n.\r\n<b>\u202e =?utf-8?q?x?=";
  await endOfTypedAlert({ type: "email", url: server.url, from: "twin@example.org", to: "shift@example.org" }, typed);
  const { to, headers, subject, body } = server.mails[1];
  expect(to).toEqual(["shift@example.org"]);
  expect(headers).toMatchObject({ To: "shift@example.org", "Content-Type": "text/plain; charset=utf-8" });
  expect(headers).not.toHaveProperty("Bcc");
  expect(subject).toBe("Resolved: sensor at north (é Bcc: other@example.org . <b>  = ?utf-8?q?x?=)");
  expect(body).toContain(`: é Bcc: other@example.org . <b>  =?utf-8?q?x?=\r\n\r\n${LINK}`);
});
