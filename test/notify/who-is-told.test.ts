import fc from "fast-check";
import { expect, it } from "vitest";
import { Dispatcher } from "../../src/alerts/notify/dispatcher.ts";
import { Outbox } from "../../src/alerts/notify/outbox.ts";
import { openStore, story } from "./notifying.ts";

const listeners = (filters) =>
  Object.entries(filters).map(([name, filter]) => ({ name, filter: { severity: "warning", ...filter } }));

function desk(people = { all: {} }, journals = {}, store = openStore()) {
  const dispatcher = new Dispatcher(store.sqlite, { people: listeners(people), journals: listeners(journals) });
  dispatcher.enrol();
  const outbox = new Outbox(store.sqlite);
  const take = (receiver = "all") => {
    const notices = [];
    for (let next = outbox.next(receiver, 0); next; next = outbox.next(receiver, 0)) {
      notices.push(next.notice);
      outbox.remove(next.position);
    }
    return notices;
  };
  const heard = (receiver) => take(receiver).map(({ change }) => change);
  const happen = (...events) => {
    store.history.record("north", events);
    return dispatcher.dispatch({ name: "north", timezone: "UTC" }, 0);
  };
  return { store, take, heard, happen, after: (...events) => happen(...events) && heard() };
}

it("tells people of each step that needs them, once", () => {
  const { after } = desk();
  const { fires, ends, alarm } = story("toxicity", "nitrifiers");
  expect(after(...fires())).toEqual(["firing"]);
  expect(after()).toEqual([]);
  expect(after(alarm("reminder", "unacknowledged"))).toEqual(["reminder"]);
  expect(after(alarm("updated", "unacknowledged"))).toEqual(["updated"]);
  expect(after(alarm("shelved", "shelved"))).toEqual([]);
  expect(after(alarm("updated", "shelved"))).toEqual([]);
  expect(after(alarm("unshelved", "unacknowledged"))).toEqual(["unshelved"]);
  expect(after(alarm("acknowledged", "acknowledged"))).toEqual([]);
  expect(after(alarm("updated", "acknowledged"))).toEqual([]);
  expect(after(alarm("updated", "acknowledged", { severity: "critical" }))).toEqual(["updated"]);
  expect(after(alarm("shelved", "shelved"), alarm("unshelved", "acknowledged"))).toEqual([]);
  expect(after(...ends())).toEqual(["resolved"]);
  expect(after(alarm("reminder", "returned"), alarm("acknowledged", "normal"))).toEqual([]);
});

it("keeps quiet about what is shelved or suppressed, but tells the end to whoever heard the start", () => {
  const { after } = desk();
  const [quiet, woken, known] = ["do", "nh4", "no3"].map((sensor) => story("sensor", sensor));
  expect(after(story("effluent", "S_NH").alarm("suppressed", "suppressed"))).toEqual([]);
  expect(after(...quiet.fires({ shelved: true }), ...woken.fires({ shelved: true }))).toEqual([]);
  expect(after(...quiet.ends({ shelved: true }))).toEqual([]);
  expect(after(woken.alarm("unshelved", "unacknowledged"))).toEqual(["firing"]);
  expect(after(...known.fires())).toEqual(["firing"]);
  expect(after(known.alarm("shelved", "shelved"), ...known.ends({ shelved: true }))).toEqual(["resolved"]);
});

it("filters by plant, kind and severity, and tells of a warning once it turns critical", () => {
  const filters = {
    here: { plants: ["north"], kinds: ["toxicity"] },
    elsewhere: { plants: ["south"] },
    workshop: { kinds: ["sensor"] },
    urgent: { severity: "critical" },
  };
  const { happen, heard } = desk(filters);
  const { fires, ends, alarm } = story("toxicity", "nitrifiers");
  const after = (...events) => happen(...events) && Object.keys(filters).map((name) => heard(name).join());
  expect(after(...fires())).toEqual(["firing", "", "", ""]);
  expect(after(alarm("updated", "unacknowledged", { severity: "critical" }))).toEqual(["updated", "", "", "firing"]);
  expect(after(alarm("updated", "unacknowledged"))).toEqual(["updated", "", "", ""]);
  expect(after(...ends())).toEqual(["resolved", "", "", "resolved"]);
});

it("sends the advice with its alert, and again only when another action is advised", () => {
  const { happen, take, after } = desk();
  const { fires, advice, alarm } = story("bypass", "influent");
  happen(...fires(), advice("calamity-basin"));
  expect(take()).toMatchObject([{ change: "firing", alarm: { advice: { advised: "calamity-basin" } } }]);
  expect(after(alarm("acknowledged", "acknowledged"), advice("calamity-basin"))).toEqual([]);
  happen(advice("bypass"));
  expect(take()).toMatchObject([{ change: "updated", alarm: { advice: { advised: "bypass" } } }]);
});

it("lets no earlier advice come back when the newest ends with its alert", () => {
  const { happen } = desk();
  const [poison, bypass] = [story("toxicity", "nitrifiers"), story("bypass", "influent")];
  const advised = (alarms) => alarms.map(({ advice }) => advice?.advised);
  expect(advised(happen(...poison.fires(), poison.advice("none")))).toEqual(["none"]);
  expect(advised(happen(...bypass.fires(), bypass.advice("bypass")))).toEqual([undefined, "bypass"]);
  expect(advised(happen(...bypass.ends()))).toEqual([undefined]);
});

it("does not pile up reminders for a receiver that is down", () => {
  const { happen, heard } = desk();
  const { fires, alarm } = story("sensor", "do");
  happen(...fires());
  for (let i = 0; i < 5; i++) happen(alarm("reminder", "unacknowledged"));
  expect(heard()).toEqual(["firing"]);
});

it("gives a new receiver what still needs attention, and no history", () => {
  const { store, happen } = desk();
  const [over, seen, open] = ["do", "nh4", "no3"].map((sensor) => story("sensor", sensor));
  happen(...over.fires(), ...seen.fires(), ...open.fires(), seen.alarm("acknowledged", "acknowledged"));
  store.history.record("north", over.ends());

  const later = desk({ newcomer: {} }, { journal: {} }, store);
  later.happen();
  expect(later.take("newcomer")).toMatchObject([{ change: "firing", alarm: { id: open.id } }]);
  expect(later.heard("journal")).toEqual([]);
  later.happen(...seen.ends(), ...open.ends());
  expect(later.take("newcomer")).toMatchObject([{ change: "resolved", alarm: { id: open.id } }]);
  expect(later.heard("journal")).toEqual(["resolved", "resolved"]);
  expect(later.heard("all")).toEqual(["firing", "firing", "resolved", "resolved"]);
});

it("pairs each firing with one end, however the events are batched and the service restarted", () => {
  const store = openStore();
  let run = 0;
  const step = fc.tuple(
    fc.nat(2),
    fc.constantFrom("toggle", "toggle", "reminder", "updated", "shelved", "unshelved", "acknowledged"),
    fc.boolean(),
  );
  const property = fc.property(fc.array(step, { maxLength: 30, size: "max" }), (steps) => {
    const [open, all, heard, journal] = [new Map(), [], [], []];
    const settle = () => {
      const { happen, take } = desk({ all: {} }, { journal: {} }, store);
      const alarms = happen();
      const notices = take();
      const ids = [...open.values()].map(({ id }) => id);
      expect(alarms.map(({ id }) => id).sort()).toEqual(ids.sort());
      for (const { change, alarm } of notices) expect(ids.includes(alarm.id)).toBe(change !== "resolved");
      heard.push(...notices);
      for (const { id, state } of alarms)
        if (state === "unacknowledged") expect(heard.map(({ alarm }) => alarm.id)).toContain(id);
      journal.push(...take("journal"));
    };
    const toggle = (slot) => {
      const ending = open.get(slot);
      if (ending) return open.delete(slot) && ending.ends();
      all.push(story("sensor", `probe${run++}`));
      return open.set(slot, all.at(-1)).get(slot).fires();
    };
    settle();
    for (const [slot, change, settles] of steps) {
      const state = ["shelved", "acknowledged"].includes(change) ? change : "unacknowledged";
      store.history.record(
        "north",
        change === "toggle" ? toggle(slot) : [open.get(slot)?.alarm(change, state) ?? []].flat(),
      );
      if (settles) settle();
    }
    store.history.record("north", [...open.keys()].flatMap(toggle));
    settle();
    const told = (notices, id) => notices.flatMap(({ alarm, change }) => (alarm.id === id ? change : [])).join(" ");
    for (const { id } of all) {
      expect(told(heard, id)).toMatch(/^(firing( reminder| updated| unshelved)* resolved)?$/);
      expect(told(journal, id)).toBe("firing resolved");
    }
  });
  store.sqlite.execute("PRAGMA synchronous = OFF");
  fc.assert(property, { seed: 1996, numRuns: 40 });
});
