/** The arrays that generated code reads: states, inputs, the inputs' slopes, and the time into a segment. */
export type Bank = "x" | "u" | "slope" | "t";

export type Operator = "add" | "sub" | "mul" | "div" | "pow" | "exp" | "log" | "ifPositive";

/** A node of an expression graph. It holds numbers and operators only, so no user's text can reach generated code. */
export type Term =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "variable"; readonly bank: Bank; readonly index: number }
  | { readonly kind: Operator; readonly operands: readonly Term[] };

export type Operand = Term | number;

const FOLD: Record<Operator, (a: number, b: number, c: number) => number> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  pow: (a, b) => a ** b,
  exp: Math.exp,
  log: Math.log,
  ifPositive: (test, then, otherwise) => (test > 0 ? then : otherwise),
};

export function term(operand: Operand): Term {
  return typeof operand === "number" ? { kind: "number", value: operand } : operand;
}

export function variable(bank: Bank, index: number): Term {
  return { kind: "variable", bank, index };
}

/** The value of an operand that depends on no variable. */
export function constantOf(operand: Operand): number | undefined {
  if (typeof operand === "number") return operand;
  return operand.kind === "number" ? operand.value : undefined;
}

export const isZero = (operand: Operand): boolean => constantOf(operand) === 0;
const isOne = (operand: Operand): boolean => constantOf(operand) === 1;

function apply(kind: Operator, ...operands: Operand[]): Term {
  const values = operands.map(constantOf);
  if (values.includes(undefined)) return { kind, operands: operands.map(term) };
  return term(FOLD[kind](...(values as [number, number, number])));
}

export function add(...operands: Operand[]): Term {
  const present = operands.filter((operand) => !isZero(operand)).map(term);
  return present.length === 0 ? term(0) : present.reduce((sum, next) => apply("add", sum, next));
}

export function sub(a: Operand, b: Operand): Term {
  if (a === b) return term(0);
  return isZero(b) ? term(a) : apply("sub", a, b);
}

export function mul(...operands: Operand[]): Term {
  if (operands.some(isZero)) return term(0);
  const present = operands.filter((operand) => !isOne(operand)).map(term);
  return present.length === 0 ? term(1) : present.reduce((product, next) => apply("mul", product, next));
}

export function div(a: Operand, b: Operand): Term {
  return isOne(b) || (isZero(a) && !isZero(b)) ? term(a) : apply("div", a, b);
}

export function pow(base: Operand, exponent: Operand): Term {
  if (isZero(exponent)) return term(1);
  if (isOne(exponent)) return term(base);
  return constantOf(exponent) === 2 ? mul(base, base) : apply("pow", base, exponent);
}

export const neg = (a: Operand): Term => mul(-1, a);
export const exp = (a: Operand): Term => apply("exp", a);
export const log = (a: Operand): Term => apply("log", a);

export function ifPositive(test: Operand, then: Operand, otherwise: Operand): Term {
  const known = constantOf(test);
  if (known !== undefined) return term(known > 0 ? then : otherwise);
  return isZero(then) && isZero(otherwise) ? term(0) : apply("ifPositive", test, then, otherwise);
}

export const min = (a: Operand, b: Operand): Term => ifPositive(sub(a, b), b, a);
export const max = (a: Operand, b: Operand): Term => ifPositive(sub(b, a), b, a);
export const clamp = (a: Operand, low: Operand, high: Operand): Term => min(max(a, low), high);

/** Every term under `roots`, each once and after its operands. A loop, since sums can nest deeper than the stack. */
export function inOrder(roots: readonly Term[], seen: Set<Term> = new Set()): Term[] {
  const ordered: Term[] = [];
  const pending = roots.toReversed();
  for (let top = pending.at(-1); top; top = pending.at(-1)) {
    const waiting = "operands" in top && !seen.has(top) ? top.operands.filter((operand) => !seen.has(operand)) : [];
    if (waiting.length > 0) pending.push(...waiting);
    else {
      if (!seen.has(top)) ordered.push(top);
      seen.add(top);
      pending.pop();
    }
  }
  return ordered;
}
