import { firstValueFrom, from, toArray } from "rxjs";
import { expect, it } from "vitest";
import { alerts, newAlertState } from "../../src/alerts/alerts.ts";
import { STEP } from "../../src/twin/align.ts";
import { projectPath } from "../support/cli.ts";
import { toldAs } from "../support/virtual.ts";

const model = toldAs(projectPath("examples/carrousel/plant.yaml"));
const quiet = { state: "tracking", heard: [], faults: [], drivers: [], roughness: 1, offsets: [], limits: [] };

/** A character is a step: `.` is healthy, `a` has half its air, and `x` half its nitrifiers. Gives the step of the alert. */
async function raisedAt(course) {
  const findings = [...`${".".repeat(96)}${course}`].map((mark, i) => {
    const time = (i - 96) * STEP;
    const [air, growth] = ["a", "x"].map((loss) => ({ value: mark === loss ? 0.5 : 1, deviation: 0.02 }));
    const nitrifiers = { growth, capacity: growth.value, shown: {} };
    const aeration = [{ tank: "reactor", ...air }];
    return {
      time,
      events: [],
      foresight: { isReady: false },
      assessment: { ...quiet, time, nitrifiers, aeration, acclimatisation: [] },
    };
  });
  const events = await firstValueFrom(from(findings).pipe(alerts(model, newAlertState()), toArray()));
  const alert = events.find(({ type, kind }) => type === "alert" && kind === "toxicity");
  return alert && Date.parse(alert.time) / STEP;
}

it("believes a plain loss at once", async () => expect(await raisedAt("..x")).toBe(2));

it("does not take air that comes back for a poison", async () => {
  expect(await raisedAt("aaaaxx....")).toBeUndefined();
  expect(await raisedAt("aaaa......x.")).toBeUndefined();
});

it("still finds a poisoning that follows weak air", async () => {
  expect(await raisedAt("aaaaxxx")).toBe(6);
  expect(await raisedAt(`aaaa${".".repeat(16)}x`)).toBe(20);
});
