import { allocate, heap, withTiles } from "../simd/heap.ts";
import { kernels } from "../simd/kernels.ts";
import { instantiate } from "../simd/webassembly.ts";
import { assemble, Code, FIRST_LOCAL, IMPORTED, OPCODE, PARAMETER } from "./assembler.ts";
import { type Bank, inOrder, type Operator, type Term } from "./term.ts";

/** Writes the value of each compiled term into `out`. */
export interface Kernel {
  (x: Float64Array, u: Float64Array, slope: Float64Array, t: number, out: Float64Array): void;
  /** The same without copying, on byte addresses in the heap. `out` must overlap none of the others. */
  inHeap(x: number, u: number, slope: number, t: number, out: number): void;
  /** How much of `u` and `slope` it reads. */
  inputCount: number;
}

/** The time to optimise a function grows faster than its length, so long code is cut into parts. */
const STEPS_PER_PART = 1000;

/** An operation, which is computed once. */
interface Step {
  kind: Operator;
  operands: Value[];
  order: number;
  /** The order of the last step that reads it. */
  lastUse: number;
}

/** Terms that compute the same share one value. */
type Value = { id: number; outputs: number[] } & (
  | { kind: "number"; value: number }
  | { kind: "variable"; bank: Bank; index: number }
  | Step
);

/** Compiles `roots` to straight-line WebAssembly. `slotOf` says where in `x` a state is kept. */
export function generate(roots: readonly Term[], slotOf: (state: number) => number): Kernel {
  const values = distinctValues(roots, slotOf);
  const { run } = instantiate<{ run: Kernel["inHeap"] }>(encode(values), { Math, heap: { memory: kernels.memory } });
  const inputCount = values.reduce(
    (count, value) =>
      value.kind === "variable" && (value.bank === "u" || value.bank === "slope")
        ? Math.max(count, value.index + 1)
        : count,
    0,
  );
  const size = roots.length;
  const onArrays = (x: Float64Array, u: Float64Array, slope: Float64Array, t: number, out: Float64Array): void =>
    withTiles(() => {
      const at = allocate(size);
      run(copied(x), copied(u), copied(slope), t, 8 * at);
      const { floats } = heap;
      for (let i = 0; i < size; i++) out[i] = floats[at + i];
    });
  return Object.assign(onArrays, { inHeap: run, inputCount });
}

function copied(values: Float64Array): number {
  const at = allocate(values.length);
  heap.floats.set(values, at);
  return 8 * at;
}

/** Each value comes after its operands. */
function distinctValues(roots: readonly Term[], slotOf: (state: number) => number): Value[] {
  const ofTerm = new Map<Term, Value>();
  const ofKey = new Map<string, Value>();
  let steps = 0;
  const intern = (key: string, make: (id: number) => Value): Value => {
    const value = ofKey.get(key) ?? make(ofKey.size);
    ofKey.set(key, value);
    return value;
  };
  const valueFor = (node: Term): Value => {
    if (node.kind === "number")
      return intern(`${node.value}`, (id) => ({ id, outputs: [], kind: node.kind, value: node.value }));
    if (node.kind === "variable") {
      const { kind, bank } = node;
      const index = bank === "x" ? slotOf(node.index) : node.index;
      if (Number.isNaN(index)) return valueFor({ kind: "number", value: Number.NaN });
      return intern(`${bank} ${index}`, (id) => ({ id, outputs: [], kind, bank, index }));
    }
    const { kind } = node;
    const operands = node.operands.map((operand) => ofTerm.get(operand) as Value);
    if ((kind === "add" || kind === "mul") && operands[0].id > operands[1].id) operands.reverse();
    return intern(`${kind} ${operands[0].id} ${operands[1]?.id} ${operands[2]?.id}`, (id) => {
      const order = steps++;
      for (const operand of operands) if ("lastUse" in operand) operand.lastUse = order;
      return { id, outputs: [], kind, operands, order, lastUse: order };
    });
  };
  for (const node of inOrder(roots)) ofTerm.set(node, valueFor(node));
  for (const [position, root] of roots.entries()) ofTerm.get(root)?.outputs.push(position);
  return [...ofKey.values()];
}

/** A step's result is kept in a local, or in a global if a later part needs it. */
function encode(values: Value[]): Uint8Array {
  const parts = [new Code()];
  const globals = new Map<Step, number>();
  const partOf = (order: number): number => Math.floor(order / STEPS_PER_PART);
  const localOf = ({ order }: Step): number => FIRST_LOCAL + (order % STEPS_PER_PART);
  let code = parts[0];

  const push = (value: Value): void => {
    if (value.kind === "number") code.constant(value.value);
    else if (value.kind === "variable") {
      code.emit(OPCODE.localGet, PARAMETER[value.bank]);
      if (value.bank !== "t") code.access(OPCODE.load, value.index);
    } else if (partOf(value.order) === parts.length - 1) code.emit(OPCODE.localGet, localOf(value));
    else code.emit(OPCODE.globalGet, globals.get(value) as number);
  };

  for (const value of values) {
    if ("order" in value) {
      if (partOf(value.order) === parts.length) parts.push(new Code());
      code = parts[parts.length - 1];
      compute(value, code, push);
      code.emit(OPCODE.localSet, localOf(value));
      if (partOf(value.lastUse) > partOf(value.order)) {
        code.emit(OPCODE.localGet, localOf(value)).emit(OPCODE.globalSet, globals.size);
        globals.set(value, globals.size);
      }
    }
    // Storing a result at once frees its register.
    for (const position of value.outputs) {
      code.emit(OPCODE.localGet, PARAMETER.out);
      push(value);
      code.access(OPCODE.store, position);
    }
  }
  return assemble(parts, STEPS_PER_PART, globals.size);
}

function compute({ kind, operands }: Step, code: Code, push: (value: Value) => void): void {
  const [a, b, c] = operands;
  const exponent = kind === "pow" && b.kind === "number" ? b.value : undefined;
  if (kind === "ifPositive") {
    for (const operand of [b, c, a]) push(operand);
    code.constant(0).emit(OPCODE.greater).emit(OPCODE.select);
  } else if (exponent === 0.5 || exponent === -0.5) {
    if (exponent < 0) code.constant(1);
    push(a);
    code.emit(OPCODE.sqrt);
    if (exponent < 0) code.emit(OPCODE.div);
  } else {
    for (const operand of operands) push(operand);
    if (kind === "exp" || kind === "log" || kind === "pow") code.emit(OPCODE.call, IMPORTED[kind]);
    else code.emit(OPCODE[kind]);
  }
}
