import { quoted, suggest } from "../../plant/input-error.ts";
import { KINDS } from "../../plant/units.ts";
import { add, constantOf, max, mul, sub, type Term, term } from "../algebra/term.ts";
import type { Component, ProcessModel } from "../process/model.ts";
import { typicalScope } from "../process/scope.ts";
import { isBOD, modelsNameFor } from "./everyday-names.ts";
import type { Site, Stream } from "./site.ts";

const TOTALS = ["COD", "TKN", "ammonium"];

/** The wastewater, from the totals and the components that the plant file gives. A component outranks a total. */
export function influent(site: Site): Stream {
  const { model, equations } = site;
  const { flow = 0, fractions: _, ...entries } = model.plant.influent ?? {};
  const allowed = [...(model.process.wastewater ? TOTALS : []), ...model.process.components.keys()];
  const given = new Map<string, Term>();
  for (const [name, text] of Object.entries<string>(entries)) {
    const path = ["influent", name];
    if (!allowed.includes(name))
      model.plant.file.fail(path, `${quoted(name)} is unknown. ${adviceOn(name, allowed, model.process)}`);
    const unit = model.process.components.get(name)?.unit ?? KINDS.concentration;
    given.set(name, max(equations.source(model.source(path, text, unit)), 0));
  }
  const parts = new Map([...fractionate(site, given), ...given]);
  const loaded = new Map(
    site.components.map((component) => {
      const concentration = parts.get(component.name);
      return [component, concentration ? mul(concentration, ...loadDials(site, component)) : term(component.influent)];
    }),
  );
  return { flow: max(equations.source(flow), 0), mixture: (component) => loaded.get(component) ?? term(0) };
}

function adviceOn(unknown: string, allowed: string[], process: ProcessModel): string {
  if (isBOD(unknown) && allowed.includes("COD"))
    return "The model takes COD, not BOD. In sewage COD is usually about twice the BOD, but have it measured.";
  const name = modelsNameFor(unknown, process) ?? unknown;
  if (name === "TSS" && allowed.includes("COD")) return "The model works the solids out from the COD. Leave them out.";
  return suggest(name, allowed);
}

function contentOf(site: Site, name: string, element: "COD" | "N"): number {
  const { process } = site.model;
  const scope = typicalScope(process, (parameter) => site.model.nominal(parameter));
  return constantOf(scope.of(process.components.get(name)?.content[element])) ?? 0;
}

/** The strength of the wastewater as a whole, and how its nitrogen and its dissolved COD stray from that. */
function loadDials(site: Site, { name, phase }: Component): Term[] {
  const [COD, N] = [contentOf(site, name, "COD"), contentOf(site, name, "N")];
  if (COD === 0 && N > 0) return [site.factor("load", "load"), site.factor("nitrogen_load", "load")];
  if (COD <= 0) return [];
  return [site.factor("load", "load"), ...(phase === "soluble" ? [site.factor("soluble_load", "load")] : [])];
}

function fractionate(site: Site, given: ReadonlyMap<string, Term>): Map<string, Term> {
  const { plant, process } = site.model;
  const { wastewater, roles } = process;
  const [COD, TKN] = [given.get("COD"), given.get("TKN")];
  const measured = given.get("ammonium") ?? given.get(roles.ammonium ?? "");
  const parts = new Map<string, Term>();
  if (!wastewater || !TOTALS.some((total) => given.has(total))) return parts;
  const ammonium = measured ?? (TKN && mul(TKN, wastewater.ammoniumPerTKN));
  if (!ammonium) return plant.file.fail(["influent"], "COD needs nitrogen beside it. Add TKN or ammonium.");

  for (const [name, share] of sharesOfCOD(site, wastewater.COD))
    parts.set(name, given.get(name) ?? mul(COD ?? 0, share));
  const bound = add(...[...parts].map(([name, part]) => mul(part, contentOf(site, name, "N"))));
  const organic = TKN ? max(sub(sub(TKN, ammonium), bound), 0) : mul(COD ?? 0, wastewater.nitrogenPerCOD);
  for (const [name, share] of Object.entries(wastewater.organicNitrogen)) parts.set(name, mul(organic, share));
  return roles.ammonium ? parts.set(roles.ammonium, ammonium) : parts;
}

/** The plant's own fractions, with the model's sharing what is left in their usual proportions. */
function sharesOfCOD({ model }: Site, usual: Record<string, number>): [string, number][] {
  const own = Object.entries(model.plant.influent?.fractions ?? {});
  for (const [name] of own) model.component(["influent", "fractions", name], name);
  const rest = Object.entries(usual).filter(([name]) => !own.some(([ownName]) => ownName === name));
  const total = (shares: [string, number][]): number => shares.reduce((sum, [, share]) => sum + share, 0);
  const left = 1 - total(own);
  if (left < -1e-3 || (rest.length === 0 && left > 1e-3))
    model.plant.file.fail(
      ["influent", "fractions"],
      `add up to ${+(100 * total(own)).toFixed(1)} % of the COD, not 100 %.`,
    );
  return [...own, ...rest.map(([name, share]): [string, number] => [name, (share * Math.max(left, 0)) / total(rest)])];
}
