import { compile } from "watr";

/** Rows are padded to a multiple of this many numbers: four registers of two. */
export const LANES = 8;

const each = (code: (register: number, offset: string) => string): string =>
  Array.from({ length: LANES / 2 }, (_, register) => code(register, `offset=${16 * register}`)).join("\n");
const get = (name: string | number): string => `(local.get $${name})`;
const plus = (name: string, amount: string): string => `(i32.add ${get(name)} ${amount})`;
const REGISTERS = each((r) => `(local $sum${r} v128)`);

/** for (counter = 0; counter < limit; counter += step) */
const repeat = (counter: string, limit: string, step: number, body: string): string => `
  (local.set $${counter} (i32.const 0))
  (block (loop
    (br_if 1 (i32.ge_u ${get(counter)} ${get(limit)}))
    ${body}
    (local.set $${counter} ${plus(counter, `(i32.const ${step})`)})
    (br 0)))`;

const weight = `(v128.load64_splat ${plus("weights", `(i32.shl ${get("k")} (i32.const 3))`)})`;
const rowAt = (number: string): string => `(i32.add ${plus("rows", get("j"))} (i32.mul ${number} ${get("stride")}))`;

// The sums stay in registers while all the rows go by, which is what makes these some five times faster than JavaScript.
const SOURCE = `(module
  (memory (export "memory") 4)

  (func (export "combine")
    (param $out i32) (param $rows i32) (param $stride i32) (param $bytes i32)
    (param $index i32) (param $weights i32) (param $count i32) (param $keep f64) (param $scale f64)
    (local $j i32) (local $k i32) (local $at i32) (local $w v128) ${REGISTERS}
    ${repeat(
      "j",
      "bytes",
      8 * LANES,
      `
      ${each((r) => `(local.set $sum${r} (v128.const f64x2 0 0))`)}
      ${repeat(
        "k",
        "count",
        1,
        `
        (local.set $w ${weight})
        (local.set $at ${rowAt(`(i32.load ${plus("index", `(i32.shl ${get("k")} (i32.const 2))`)})`)})
        ${each((r, offset) => `(local.set $sum${r} (f64x2.add ${get(`sum${r}`)} (f64x2.mul ${get("w")} (v128.load ${offset} ${get("at")}))))`)}`,
      )}
      (local.set $at ${plus("out", get("j"))})
      ${each(
        (r, offset) => `(v128.store ${offset} ${get("at")} (f64x2.add
        (f64x2.mul (f64x2.splat ${get("keep")}) (v128.load ${offset} ${get("at")}))
        (f64x2.mul (f64x2.splat ${get("scale")}) ${get(`sum${r}`)})))`,
      )}`,
    )})

  (func (export "spread")
    (param $row i32) (param $rows i32) (param $stride i32) (param $bytes i32)
    (param $weights i32) (param $count i32) (param $scale f64)
    (local $j i32) (local $k i32) (local $at i32) (local $w v128) ${REGISTERS}
    ${repeat(
      "j",
      "bytes",
      8 * LANES,
      `
      ${each((r, offset) => `(local.set $sum${r} (f64x2.mul (f64x2.splat ${get("scale")}) (v128.load ${offset} ${plus("row", get("j"))})))`)}
      ${repeat(
        "k",
        "count",
        1,
        `
        (local.set $w ${weight})
        (local.set $at ${rowAt(get("k"))})
        ${each((r, offset) => `(v128.store ${offset} ${get("at")} (f64x2.add (v128.load ${offset} ${get("at")}) (f64x2.mul ${get("w")} ${get(`sum${r}`)})))`)}`,
      )}`,
    )})

  (func (export "project")
    (param $row i32) (param $rows i32) (param $stride i32) (param $bytes i32) (param $out i32) (param $count i32)
    (local $j i32) (local $k i32) (local $at i32) ${REGISTERS}
    ${repeat(
      "k",
      "count",
      1,
      `
      ${each((r) => `(local.set $sum${r} (v128.const f64x2 0 0))`)}
      ${repeat(
        "j",
        "bytes",
        8 * LANES,
        `
        (local.set $at ${rowAt(get("k"))})
        ${each((r, offset) => `(local.set $sum${r} (f64x2.add ${get(`sum${r}`)} (f64x2.mul (v128.load ${offset} ${get("at")}) (v128.load ${offset} ${plus("row", get("j"))}))))`)}`,
      )}
      (local.set $sum0 (f64x2.add (f64x2.add ${get("sum0")} ${get("sum1")}) (f64x2.add ${get("sum2")} ${get("sum3")})))
      (f64.store ${plus("out", `(i32.shl ${get("k")} (i32.const 3))`)}
        (f64.add (f64x2.extract_lane 0 ${get("sum0")}) (f64x2.extract_lane 1 ${get("sum0")})))`,
    )}))`;

/** All addresses and lengths are in bytes. Row k starts at rows + k × stride. */
interface Kernels {
  memory: { buffer: ArrayBuffer; grow(pages: number): number };
  /** out = keep × out + scale × Σ weights[k] × row index[k] */
  combine(
    out: number,
    rows: number,
    stride: number,
    bytes: number,
    index: number,
    weights: number,
    count: number,
    keep: number,
    scale: number,
  ): void;
  /** row k += scale × weights[k] × row */
  spread(row: number, rows: number, stride: number, bytes: number, weights: number, count: number, scale: number): void;
  /** out[k] = row k · row */
  project(row: number, rows: number, stride: number, bytes: number, out: number, count: number): void;
}

// Node has WebAssembly, but its types come only with those of the browser.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Kernels };
};

export const kernels: Kernels = new WebAssembly.Instance(new WebAssembly.Module(compile(SOURCE))).exports;
