import type { Expression } from "../algebra/expression.ts";
import { constantOf } from "../algebra/term.ts";
import type { Component, Parameter, Process, ProcessModel } from "./model.ts";
import { ELEMENTS } from "./schema.ts";
import { type Scope, typicalScope } from "./scope.ts";

/** Relative to the largest term. Leaves room for constants as papers round them, such as 4.57 for 64/14. */
const TOLERANCE = 1e-3;

const valueIn = (scope: Scope, expression?: Expression): number => constantOf(scope.of(expression)) ?? Number.NaN;

/** Refuses a model in which a process makes or loses COD, nitrogen or charge. */
export function checkBalances(model: ProcessModel): void {
  const names = [...model.parameters.keys()];
  // A second, shifted set of values catches a balance that holds only by a coincidence of the defaults.
  const shifted = ({ name, value }: Parameter): number =>
    value * (0.9 + (0.2 * (names.indexOf(name) + 1)) / names.length);
  const usual = typicalScope(model);
  for (const name of model.definitions.keys()) usual.named(name);
  for (const process of model.processes.values()) {
    if (!Number.isFinite(valueIn(usual, process.rate)))
      process.blame("its rate is not a finite number at the default values. Is something divided by zero?");
    for (const scope of [usual, typicalScope(model, shifted)]) checkProcess(model, process, scope);
  }
}

function checkProcess(model: ProcessModel, process: Process, scope: Scope): void {
  for (const element of ELEMENTS) {
    const terms = [...process.stoichiometry].map(([name, coefficient]) => {
      const content = model.components.get(name)?.content ?? model.sinks.get(name);
      return { name, amount: valueIn(scope, coefficient) * valueIn(scope, content?.[element]) };
    });
    const net = terms.reduce((sum, { amount }) => sum + amount, 0);
    if (Math.abs(net) <= TOLERANCE * Math.max(0, ...terms.map(({ amount }) => Math.abs(amount)))) continue;
    const shown = terms.filter(({ amount }) => amount !== 0).map(({ name, amount }) => `${name} ${rounded(amount)}`);
    process.blame(
      `${element} does not balance: ${rounded(net)} is left for each unit of rate (${shown.join(", ")}). ` +
        "Correct a coefficient, or declare under sinks where the rest goes.",
    );
  }
}

const rounded = (value: number): number => Number(value.toPrecision(4));

/** Whether every process that uses the component up stops when none is left, so that it cannot go negative. */
export function isSelfLimiting(model: ProcessModel, { name }: Component): boolean {
  // Defaults of zero would hide a process that another value switches on.
  const someValue = ({ value, bounds: [low, high] }: Parameter): number => value || (low + 2 * high) / 3;
  const scope = typicalScope(model, someValue, new Map([[name, 0]]));
  return [...model.processes.values()].every(
    ({ rate, stoichiometry }) =>
      !stoichiometry.has(name) || valueIn(scope, rate) * valueIn(scope, stoichiometry.get(name)) >= 0,
  );
}
