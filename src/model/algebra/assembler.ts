// Just enough of WebAssembly's binary format for straight-line arithmetic. Going by way of its text is far slower.

export const OPCODE = {
  end: 0x0b,
  call: 0x10,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  globalGet: 0x23,
  globalSet: 0x24,
  load: 0x2b,
  store: 0x39,
  constant: 0x44,
  greater: 0x64,
  sqrt: 0x9f,
  add: 0xa0,
  sub: 0xa1,
  mul: 0xa2,
  div: 0xa3,
};

/** The numbers of the functions that are imported from `Math`. */
export const IMPORTED = { exp: 0, log: 1, pow: 2 };

/** The numbers of every function's parameters. All but `t` are addresses. */
export const PARAMETER = { x: 0, u: 1, slope: 2, t: 3, out: 4 };
export const FIRST_LOCAL = 5;

const [I32, F64] = [0x7f, 0x7c];
const SECTION = { type: 1, import: 2, function: 3, global: 6, export: 7, code: 10 };
const KIND = { function: 0, memory: 2 };
const TYPE = { unary: 0, binary: 1, kernel: 2 };
const MAGIC_AND_VERSION = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

const float = new DataView(new ArrayBuffer(8));
const floatBytes = new Uint8Array(float.buffer);

/** A run of bytes under construction. */
export class Code {
  readonly bytes: number[] = [];

  /** An opcode with its immediates, which are unsigned integers. */
  emit(opcode: number, ...immediates: number[]): this {
    this.bytes.push(opcode);
    for (const immediate of immediates) this.integer(immediate);
    return this;
  }

  constant(value: number): this {
    float.setFloat64(0, value, true);
    this.bytes.push(OPCODE.constant);
    return this.append(floatBytes);
  }

  /** Loads or stores the number at `index` from the address on the stack. */
  access(opcode: number, index: number): this {
    return this.emit(opcode, 3, 8 * index);
  }

  /** In LEB128. */
  integer(value: number): this {
    let rest = value;
    for (; rest > 0x7f; rest >>>= 7) this.bytes.push((rest & 0x7f) | 0x80);
    this.bytes.push(rest);
    return this;
  }

  append(bytes: ArrayLike<number>): this {
    for (let i = 0; i < bytes.length; i++) this.bytes.push(bytes[i]);
    return this;
  }

  sized(bytes: ArrayLike<number>): this {
    return this.integer(bytes.length).append(bytes);
  }
}

const name = (text: string): number[] => new Code().sized(Buffer.from(text)).bytes;
const signature = (from: number[], to: number[]): number[] => new Code().emit(0x60).sized(from).sized(to).bytes;

/** A module that imports `heap.memory` and `Math`, and exports `run`, which calls each of `parts` in turn. */
export function assemble(parts: Code[], localsEach: number, globals: number): Uint8Array {
  const firstPart = Object.keys(IMPORTED).length;
  const run = new Code();
  for (const i of parts.keys()) {
    for (const parameter of Object.values(PARAMETER)) run.emit(OPCODE.localGet, parameter);
    run.emit(OPCODE.call, firstPart + i);
  }
  const functions = [...parts, run];
  const body = (code: Code): number[] =>
    new Code().integer(1).integer(localsEach).emit(F64).append(code.bytes).emit(OPCODE.end).bytes;
  const mutableZero = new Code().emit(F64, 1).constant(0).emit(OPCODE.end).bytes;

  const module = new Code().append(MAGIC_AND_VERSION);
  const section = (id: number, entries: number[][]): void => {
    const content = new Code().integer(entries.length);
    for (const entry of entries) content.append(entry);
    module.emit(id).sized(content.bytes);
  };
  section(SECTION.type, [
    signature([F64], [F64]),
    signature([F64, F64], [F64]),
    signature([I32, I32, I32, F64, I32], []),
  ]);
  section(SECTION.import, [
    ...Object.keys(IMPORTED).map((key) => [
      ...name("Math"),
      ...name(key),
      KIND.function,
      key === "pow" ? TYPE.binary : TYPE.unary,
    ]),
    [...name("heap"), ...name("memory"), KIND.memory, 0, 0],
  ]);
  section(
    SECTION.function,
    functions.map(() => [TYPE.kernel]),
  );
  section(SECTION.global, new Array(globals).fill(mutableZero));
  section(SECTION.export, [new Code().append(name("run")).emit(KIND.function, firstPart + parts.length).bytes]);
  section(
    SECTION.code,
    functions.map((code) => new Code().sized(body(code)).bytes),
  );
  return Uint8Array.from(module.bytes);
}
