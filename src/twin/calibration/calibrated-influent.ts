import { constantOf } from "../../model/algebra/term.ts";
import { buildFlowsheet } from "../../model/flowsheet/flowsheet.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import type { Component } from "../../model/process/model.ts";
import { typicalScope } from "../../model/process/scope.ts";
import { KINDS, type Unit } from "../../plant/units.ts";
import type { Path } from "../../plant/yaml-file.ts";

/** A value for an entry of the plant file, in internal units. `unit` is for an entry that is not there yet. */
export interface Change {
  path: Path;
  value: number;
  unit: Unit;
}

const LOADS = ["load", "nitrogen_load", "soluble_load"];
const TOTALS = ["COD", "TKN", "ammonium"];

/** The influent's constants with the load dials multiplied in, by the rule of the flowsheet's influent. */
export function influentChanges(model: PlantModel, dials: ReadonlyMap<string, number>): Change[] {
  const loads = LOADS.filter((name) => dials.has(name));
  if (loads.length === 0) return [];
  const { plant, process } = model;
  const { flow: _flow, fractions: _fractions, ...given } = plant.influent ?? {};
  const scope = typicalScope(process, (parameter) => model.nominal(parameter));
  const content = ({ content }: Component, element: "COD" | "N"): number => constantOf(scope.of(content[element])) ?? 0;
  const dialsOn = (component: Component): string[] => {
    const [COD, N] = [content(component, "COD"), content(component, "N")];
    if (COD === 0 && N > 0) return ["load", "nitrogen_load"];
    return COD > 0 ? ["load", ...(component.phase === "soluble" ? ["soluble_load"] : [])] : [];
  };
  const factor = (names: string[]): number => names.reduce((product, name) => product * (dials.get(name) ?? 1), 1);

  const scaled = Object.entries<string>(given).flatMap(([name, text]): Change[] => {
    const component = process.components.get(name);
    const acting = component ? dialsOn(component).filter((dial) => dials.has(dial)) : loads;
    if (acting.length === 0) return [];
    const [path, unit] = [["influent", name], component?.unit ?? KINDS.concentration];
    const value = model.source(path, text, unit);
    if (typeof value === "string")
      return plant.file.fail(
        path,
        `is a sensor, so ${acting[0]} cannot be written into it. Do not estimate ${acting[0]}, or leave out --write.`,
      );
    return [{ path, unit, value: value * factor(acting) }];
  });
  const totals = TOTALS.filter((name) => name in given && !process.components.has(name));
  if (totals.length === 0 || loads.every((name) => name === "load")) return scaled;

  // Totals cannot say that only a part has changed, so the components are spelt out, and the totals follow them.
  const { signals } = buildFlowsheet(model);
  const parts = [...process.components.values()].flatMap((component) => {
    const before = dialsOn(component).length > 0 && constantOf(signals.get(`influent.${component.name}`).term);
    return before ? { component, value: before * factor(dialsOn(component)) } : [];
  });
  const shareOf = (total: string, component: Component): number =>
    total === "ammonium"
      ? Number(component.name === process.roles.ammonium)
      : content(component, total === "COD" ? "COD" : "N");
  return [
    ...parts.map(({ component: { name, unit }, value }) => ({ path: ["influent", name], unit, value })),
    ...totals.map((total) => ({
      path: ["influent", total],
      unit: KINDS.concentration,
      value: parts.reduce((sum, { component, value }) => sum + value * shareOf(total, component), 0),
    })),
  ];
}
