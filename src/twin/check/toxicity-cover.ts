import { constantOf } from "../../model/algebra/term.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { typicalScope } from "../../model/process/scope.ts";
import type { Sensor } from "../../plant/sensor.ts";
import type { Reactor } from "../reactor/reactor.ts";

/** Whether the twin would see a poisoning, given the probes that report. */
export function toxicityDoubts({ model, tracked }: Reactor, probes: Sensor[]): string[] {
  const { nitrifierGrowth } = model.process.roles;
  const { respirometer } = model.plant;
  if (!nitrifierGrowth || probes.length === 0) return [];
  const doubts: string[] = [];
  if (!tracked.includes(nitrifierGrowth))
    doubts.push(
      `track leaves out ${nitrifierGrowth}, so ${respirometer ? "only the respirometer can raise a toxicity alert" : "no toxicity alert can be raised"}. Add it to track.`,
    );
  if (!respirometer && lacksNitrogenProbe(model, probes))
    doubts.push(
      "Toxicity alerts cannot be relied on: no on-line probe reads ammonium or nitrate in the tanks, so a poisoning can pass for a change in load or air. Add such a probe, or a respirometer.",
    );
  return doubts;
}

/** Laboratory results come too seldom to count, and the influent says nothing of the sludge. */
export function lacksNitrogenProbe(model: PlantModel, probes: Sensor[]): boolean {
  const { ammonium } = model.process.roles;
  if (!ammonium) return false;
  return !probes.some(({ measures = "", every }) => {
    const [place, name] = measures.split(".");
    if (every === "irregular" || place === "influent" || place === "basin") return false;
    return name === ammonium || isOxidisedNitrogen(model, name);
  });
}

function isOxidisedNitrogen(model: PlantModel, name: string): boolean {
  const content = model.process.components.get(name)?.content;
  const scope = typicalScope(model.process, (parameter) => model.nominal(parameter));
  const [N, COD] = [content?.N, content?.COD].map((amount) => constantOf(scope.of(amount)) ?? 0);
  return N > 0 && COD < 0;
}
