import { add, div, ifPositive, inOrder, isZero, log, mul, pow, sub, type Term, term } from "./term.ts";

/** The partial derivatives of a term that are not zero, by column. */
export type Gradient = ReadonlyMap<number, Term>;

/** The column of a variable, or undefined for one that is held constant. */
export type ColumnOf = (variable: Extract<Term, { kind: "variable" }>) => number | undefined;

const ZERO = term(0);

/** Symbolic differentiation, from the leaves up, so that a shared subexpression is differentiated once. */
export function differentiate(roots: readonly Term[], columnOf: ColumnOf): Gradient[] {
  const gradients = new Map<Term, Gradient>();
  const known = (node: Term): Gradient => gradients.get(node) ?? new Map();
  for (const node of inOrder(roots)) {
    const gradient = new Map<number, Term>();
    if (node.kind === "variable") {
      const column = columnOf(node);
      if (column !== undefined) gradient.set(column, term(1));
    } else if (node.kind !== "number") {
      const inner = node.operands.map(known);
      for (const column of new Set(inner.flatMap((partials) => [...partials.keys()]))) {
        const slopes = inner.map((partials) => partials.get(column) ?? ZERO);
        const partial = chainRule(node, slopes);
        if (!isZero(partial)) gradient.set(column, partial);
      }
    }
    gradients.set(node, gradient);
  }
  return roots.map(known);
}

function chainRule(node: Extract<Term, { operands: unknown }>, [da, db, dc]: Term[]): Term {
  const [a, b] = node.operands;
  switch (node.kind) {
    case "add":
      return add(da, db);
    case "sub":
      return sub(da, db);
    case "mul":
      return add(mul(da, b), mul(a, db));
    case "div":
      return mul(sub(da, mul(node, db)), div(1, b));
    case "pow":
      // At a base of zero the power is flat in both arguments wherever it has a slope at all.
      return add(mul(da, b, ifPositive(mul(a, a), pow(a, sub(b, 1)), 0)), mul(db, ifPositive(a, mul(node, log(a)), 0)));
    case "exp":
      return mul(node, da);
    case "log":
      return div(da, a);
    case "ifPositive":
      return ifPositive(a, db, dc);
  }
}
