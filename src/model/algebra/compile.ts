import type { SparseFunction, SparsePattern } from "../solver/ode.ts";
import { differentiate, type Gradient } from "./differentiate.ts";
import { generate, type Kernel } from "./generate.ts";
import type { Term } from "./term.ts";

/**
 * Compiles terms and their sparse Jacobian. `states` lists the states that `x` holds, in order.
 * The derivative in time is the Jacobian's last column, numbered `states.length`.
 */
export function compileFunction(terms: readonly Term[], states: readonly number[]): SparseFunction {
  const slots = new Map(states.map((state, slot) => [state, slot]));
  const slotOf = (state: number): number => slots.get(state) ?? Number.NaN;
  const gradients = differentiate(terms, ({ bank, index }) => {
    if (bank === "x") return slotOf(index);
    return bank === "t" ? states.length : undefined;
  });
  const { pattern, entries } = toRows(gradients, states.length);
  const inTime = gradients.map((gradient): Term => gradient.get(states.length) ?? { kind: "number", value: 0 });
  const linearise: Kernel = generate([...terms, ...inTime, ...entries], slotOf);
  return { size: terms.length, pattern, evaluate: generate(terms, slotOf), linearise };
}

function toRows(gradients: Gradient[], columns: number): { pattern: SparsePattern; entries: Term[] } {
  const rows = gradients.map((gradient) => [...gradient].filter(([at]) => at < columns).sort(([a], [b]) => a - b));
  const rowStart = new Int32Array(rows.length + 1);
  for (const [i, row] of rows.entries()) rowStart[i + 1] = rowStart[i] + row.length;
  return {
    pattern: { rowStart, column: Int32Array.from(rows.flat(), ([column]) => column) },
    entries: rows.flat().map(([, entry]) => entry),
  };
}
