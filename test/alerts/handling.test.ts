import { expect, it } from "vitest";
import { handle, passTime } from "../../src/alerts/handling.ts";
import { advanceAlarm } from "../../src/alerts/life-cycle.ts";
import { actionSchema } from "../../src/plant/action.ts";
import { DAY, MINUTE } from "../../src/plant/time.ts";

/** One alarm on a timeline in minutes. Each step gives what it sent, such as "alert firing" or "raised unacknowledged". */
function alarm(settings = {}) {
  const alarms = {};
  let id = "";
  const told = (events) => {
    if (typeof events === "string") return events;
    id = events.findLast((event) => event.state !== "normal")?.id ?? id;
    return events.map((event) =>
      event.type === "alert"
        ? `alert ${event.state}${event.shelved ? " unheard" : ""}`
        : `${event.change} ${event.state}`,
    );
  };
  const verdict = {
    kind: "toxicity",
    subject: "nitrifiers",
    severity: "critical",
    message: "m",
    allClear: "a",
    onDelay: 0,
    offDelay: 0,
    ...settings,
  };
  return {
    alarms,
    find: (minute, finding, more = {}) =>
      told(advanceAlarm(alarms, "p", minute * MINUTE, { ...verdict, finding, ...more })),
    wait: (minute) => told(passTime(alarms, minute * MINUTE, 30 * MINUTE)),
    act: (minute, action, more = {}) =>
      told(handle(alarms, minute * MINUTE, { action, alert: id, by: "operator", ...more })),
  };
}

const RAISED = ["alert firing", "raised unacknowledged"];

it("waits out its delays, and does not chatter in the deadband", () => {
  const { find } = alarm({ onDelay: 10 * MINUTE, offDelay: 20 * MINUTE });
  const findings = ["abnormal", "unsure", "abnormal", "abnormal", "unsure", "abnormal", "normal", "normal", "normal"];
  expect(findings.map((finding, i) => find(10 * i, finding))).toEqual([
    [],
    [],
    [],
    RAISED,
    [],
    [],
    [],
    [],
    ["alert resolved", "resolved returned"],
  ]);
});

it("leaves the list only when it is both over and acknowledged, in either order", () => {
  const [first, second] = [alarm(), alarm()];
  expect([first.find(0, "abnormal"), first.act(1, "acknowledge"), first.find(2, "normal")]).toEqual([
    RAISED,
    ["acknowledged acknowledged"],
    ["alert resolved", "resolved normal"],
  ]);
  expect([second.find(0, "abnormal"), second.find(1, "normal"), second.act(2, "acknowledge")]).toEqual([
    RAISED,
    ["alert resolved", "resolved returned"],
    ["acknowledged normal"],
  ]);
  for (const { wait, alarms } of [first, second]) expect([wait(3), alarms]).toEqual([[], {}]);
});

it("reminds three times, ever later, and a warning later still", () => {
  const reminders = (severity) => {
    const { find, wait } = alarm({ severity });
    find(0, "abnormal");
    return Array.from({ length: 200 }, (_, i) => 15 * i).filter((minute) => wait(minute).length > 0);
  };
  expect([reminders("critical"), reminders("warning")]).toEqual([
    [30, 90, 210],
    [120, 360, 840],
  ]);
});

it("is quiet while shelved, also if it fires anew, and calls again when the shelving ends", () => {
  const { find, wait, act } = alarm();
  find(0, "abnormal");
  expect(act(5, "shelve", { minutes: 120, note: "known" })).toEqual(["shelved shelved"]);
  expect(wait(60)).toEqual([]);
  expect(find(70, "normal")).toEqual(["alert resolved unheard", "resolved shelved"]);
  expect(find(80, "abnormal")).toEqual(["resolved normal", "alert firing unheard", "raised shelved"]);
  expect([wait(124), wait(125)]).toEqual([[], ["unshelved unacknowledged"]]);
});

it("is suppressed while it rests on a bad sensor, and raised once it does not", () => {
  const { find } = alarm();
  const onFlow = { restsOn: "flow" };
  expect([find(0, "abnormal", onFlow), find(15, "abnormal", onFlow), find(30, "normal")]).toEqual([
    ["suppressed suppressed"],
    [],
    ["resolved normal"],
  ]);
  expect([find(45, "abnormal", onFlow), find(60, "abnormal")]).toEqual([
    ["suppressed suppressed"],
    ["resolved normal", ...RAISED],
  ]);
});

it("needs acknowledging again when its gist changes, and not when only its figures do", () => {
  const { find, act } = alarm({ gist: "basin" });
  find(0, "abnormal");
  act(1, "acknowledge");
  expect([find(2, "abnormal", { message: "n" }), find(3, "abnormal", { gist: "bypass" })]).toEqual([
    [],
    ["updated unacknowledged"],
  ]);
});

it("forgets an unacknowledged alarm a week after its end", () => {
  const { find, wait, alarms } = alarm();
  find(0, "abnormal");
  find(1, "normal");
  expect([wait((7 * DAY) / MINUTE), wait((8 * DAY) / MINUTE), alarms]).toEqual([[], ["resolved normal"], {}]);
});

it("says why an action has no effect", () => {
  const { find, act } = alarm();
  expect(act(0, "acknowledge")).toMatch(/not in the alarm list/);
  find(1, "abnormal");
  expect(act(2, "unshelve")).toMatch(/not shelved/);
  act(3, "acknowledge");
  expect(act(4, "acknowledge")).toMatch(/acknowledged already/);
});

it("cannot be shelved without a reason, or for good", () => {
  const shelve = { action: "shelve", alert: "a", by: "operator", note: "known", minutes: 60 };
  expect(
    [shelve, { ...shelve, note: " " }, { ...shelve, minutes: 1e6 }].map((each) => actionSchema.safeParse(each).success),
  ).toEqual([true, false, false]);
});
