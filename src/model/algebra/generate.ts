import { inOrder, type Operator, type Term } from "./term.ts";

/** Writes the value of each compiled term into `out`. */
export type Kernel = (x: Float64Array, u: Float64Array, slope: Float64Array, t: number, out: Float64Array) => void;

/** V8 does not optimise a function past some 60 KB of bytecode, so long code is cut into parts. */
const STATEMENTS_PER_PART = 900;

const SPELLING: Record<Operator, (a: string, b: string, c: string) => string> = {
  add: (a, b) => `${a}+${b}`,
  sub: (a, b) => `${a}-${b}`,
  mul: (a, b) => `${a}*${b}`,
  div: (a, b) => `${a}/${b}`,
  pow: (a, b) => (b === "(0.5)" ? `Math.sqrt(${a})` : b === "(-0.5)" ? `1/Math.sqrt(${a})` : `Math.pow(${a},${b})`),
  exp: (a) => `Math.exp(${a})`,
  log: (a) => `Math.log(${a})`,
  ifPositive: (test, then, otherwise) => `${test}>0?${then}:${otherwise}`,
};

/** Emits straight-line code for `roots`. `slotOf` says where in `x` a state is kept. */
export function generate(roots: readonly Term[], slotOf: (state: number) => number): Kernel {
  const statements = toStatements(roots, slotOf);
  const parts: string[][] = [];
  for (let i = 0; i < statements.length; i += STATEMENTS_PER_PART)
    parts.push(statements.slice(i, i + STATEMENTS_PER_PART));

  const { bodies, carriedCount } = carryAcross(parts);
  const header = "(x,u,slope,t,out)";
  const source = [
    `const carried=new Float64Array(${carriedCount});`,
    ...bodies.map((body, i) => `function part${i}${header}{\n${body}\n}`),
    `return function kernel${header}{${bodies.map((_, i) => `part${i}${header};`).join("")}};`,
  ];
  return new Function(source.join("\n"))() as Kernel;
}

/** Terms that spell the same share one statement, which removes common subexpressions. */
function toStatements(roots: readonly Term[], slotOf: (state: number) => number): string[] {
  const statements: string[] = [];
  const names = new Map<Term, string>();
  const spelt = new Map<string, string>();
  const seen = new Set<Term>();
  const spell = (node: Exclude<Term, { kind: "number" }>): string => {
    if (node.kind === "variable") {
      if (node.bank === "t") return "t";
      return `${node.bank}[${node.bank === "x" ? slotOf(node.index) : node.index}]`;
    }
    const operands = node.operands.map((operand) => names.get(operand));
    if (node.kind === "add" || node.kind === "mul") operands.sort();
    return SPELLING[node.kind](...(operands as [string, string, string]));
  };
  for (const [position, root] of roots.entries()) {
    for (const node of inOrder([root], seen)) {
      if (node.kind === "number") {
        names.set(node, `(${node.value})`);
        continue;
      }
      const code = spell(node);
      const name = spelt.get(code) ?? `v${spelt.size}`;
      if (!spelt.has(code)) statements.push(`const ${name}=${code};`);
      spelt.set(code, name);
      names.set(node, name);
    }
    statements.push(`out[${position}]=${names.get(root)};`);
  }
  return statements;
}

/** A value that a later part needs is left in the array `carried`, and picked up there. */
function carryAcross(parts: string[][]): { bodies: string[]; carriedCount: number } {
  const slots = new Map<string, number>();
  const defined = parts.map((part) => new Set(part.flatMap((line) => /^const (v\d+)/.exec(line)?.[1] ?? [])));
  const loaded = parts.map((part, i) => {
    const have = new Set(defined[i]);
    return part.flatMap((line) => {
      const missing = [...new Set(line.match(/v\d+/g))].filter((name) => !have.has(name));
      const loads = missing.map((name) => {
        have.add(name);
        if (!slots.has(name)) slots.set(name, slots.size);
        return `const ${name}=carried[${slots.get(name)}];`;
      });
      return [...loads, line];
    });
  });
  const bodies = loaded.map((lines, i) => {
    const stores = [...defined[i]].filter((name) => slots.has(name));
    return [...lines, ...stores.map((name) => `carried[${slots.get(name)}]=${name};`)].join("\n");
  });
  return { bodies, carriedCount: slots.size };
}
