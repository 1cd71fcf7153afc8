import { compile } from "watr";
import { addProduct, advance, clear, get, integers, plus, registers, repeat, until } from "./phrases.ts";
import { instantiate, type Memory } from "./webassembly.ts";

/** Rows are padded to a multiple of this many numbers: four registers of two. */
export const LANES = 8;

/** The width of a row programme's strip: six registers of two. */
export const STRIP = 12;

const [each, eachOfStrip] = [registers(LANES), registers(STRIP)];
const load = (offset: string, at = get("at")): string => `(v128.load ${offset} ${at})`;
const SUMS = eachOfStrip((r) => `(local $sum${r} v128)`);

const entryK = (list: string, shift: number): string => plus(list, `(i32.shl ${get("k")} (i32.const ${shift}))`);
const weightK = (list: string): string => `(v128.load64_splat ${entryK(list, 3)})`;
const rowAt = (number: string): string => `(i32.add ${plus("rows", get("j"))} (i32.mul ${number} ${get("stride")}))`;
const scaled = (value: string): string => `(f64x2.mul (f64x2.splat ${get("scale")}) ${value})`;

// The sums stay in registers while all the rows go by, which is what makes these some five times faster than JavaScript.
const COMBINE = `(func (export "combine")
  ${integers("param", "out rows stride bytes index weights count")} (param $scale f64)
  ${integers("local", "j k at")} (local $w v128) ${SUMS}
  ${repeat(
    "j",
    "bytes",
    8 * LANES,
    each((r) => clear(`sum${r}`)),
    repeat(
      "k",
      "count",
      1,
      `(local.set $w ${weightK("weights")})`,
      `(local.set $at ${rowAt(`(i32.load ${entryK("index", 2)})`)})`,
      each((r, offset) => addProduct(`sum${r}`, get("w"), load(offset))),
    ),
    each((r, offset) => `(v128.store ${offset} ${plus("out", get("j"))} ${scaled(get(`sum${r}`))})`),
  )})`;

const COMBINE_TWICE = `(func (export "combineTwice")
  ${integers("param", "out rows stride bytes weights otherWeights count")}
  ${integers("local", "j k at")} (local $w v128) (local $v v128) (local $entry v128)
  ${SUMS} ${each((r) => `(local $other${r} v128)`)}
  ${repeat(
    "j",
    "bytes",
    8 * LANES,
    each((r) => clear(`sum${r}`) + clear(`other${r}`)),
    `(local.set $at ${plus("rows", get("j"))})`,
    repeat(
      "k",
      "count",
      1,
      `(local.set $w ${weightK("weights")}) (local.set $v ${weightK("otherWeights")})`,
      each(
        (r, offset) =>
          addProduct(`sum${r}`, get("w"), `(local.tee $entry ${load(offset)})`) +
          addProduct(`other${r}`, get("v"), get("entry")),
      ),
      advance("at", get("stride")),
    ),
    `(local.set $at ${plus("out", get("j"))})`,
    each((r, offset) => `(v128.store ${offset} ${get("at")} ${get(`sum${r}`)})`),
    each((r, offset) => `(v128.store ${offset} ${plus("at", get("stride"))} ${get(`other${r}`)})`),
  )})`;

const SPREAD = `(func (export "spread")
  ${integers("param", "row rows stride bytes weights count")} (param $scale f64)
  ${integers("local", "j k at")} (local $w v128) ${SUMS}
  ${repeat(
    "j",
    "bytes",
    8 * LANES,
    each((r, offset) => `(local.set $sum${r} ${scaled(load(offset, plus("row", get("j"))))})`),
    `(local.set $at ${plus("rows", get("j"))})`,
    repeat(
      "k",
      "count",
      1,
      `(local.set $w ${weightK("weights")})`,
      each(
        (r, offset) =>
          `(v128.store ${offset} ${get("at")} (f64x2.add ${load(offset)} (f64x2.mul ${get("w")} ${get(`sum${r}`)})))`,
      ),
      advance("at", get("stride")),
    ),
  )})`;

const PROJECT = `(func (export "project")
  ${integers("param", "row rows stride bytes out count")}
  ${integers("local", "j k at")} ${SUMS}
  ${repeat(
    "k",
    "count",
    1,
    each((r) => clear(`sum${r}`)),
    repeat(
      "j",
      "bytes",
      8 * LANES,
      `(local.set $at ${rowAt(get("k"))})`,
      each((r, offset) => addProduct(`sum${r}`, load(offset), load(offset, plus("row", get("j"))))),
    ),
    `(local.set $sum0 (f64x2.add (f64x2.add ${get("sum0")} ${get("sum1")}) (f64x2.add ${get("sum2")} ${get("sum3")})))`,
    `(f64.store ${entryK("out", 3)} (f64.add (f64x2.extract_lane 0 ${get("sum0")}) (f64x2.extract_lane 1 ${get("sum0")})))`,
  )})`;

const COPY_ROWS = `(func (export "copyRows")
  ${integers("param", "out outStride rows stride count")}
  ${integers("local", "j k bytes")}
  (local.set $bytes (select ${get("stride")} ${get("outStride")} (i32.lt_u ${get("stride")} ${get("outStride")})))
  ${repeat(
    "k",
    "count",
    1,
    repeat("j", "bytes", 8, `(i64.store ${plus("out", get("j"))} (i64.load ${plus("rows", get("j"))}))`),
    until("j", "outStride", 8, `(i64.store ${plus("out", get("j"))} (i64.const 0))`),
    advance("out", get("outStride")),
    advance("rows", get("stride")),
  )})`;

/** For each row of the matrix, `copy` is given the addresses of its part in the strip, and of its copy. */
const copyStrip = (copy: (offset: string, inMatrix: string, inStrip: string) => string): string =>
  repeat(
    "k",
    "count",
    1,
    `(local.set $at ${rowAt(get("k"))})`,
    `(local.set $out ${plus("strip", `(i32.mul ${get("k")} (i32.const ${8 * STRIP}))`)})`,
    eachOfStrip((_, offset) => copy(offset, get("at"), get("out"))),
  );

const RUN_ON_STRIPS = `(func (export "runOnStrips")
  ${integers("param", "rows stride count strip code codeEnd")}
  ${integers("local", "j k at out next sumEnd")} (local $w v128) ${SUMS}
  ${repeat(
    "j",
    "stride",
    8 * STRIP,
    copyStrip((offset, inMatrix, inStrip) => `(v128.store ${offset} ${inStrip} ${load(offset, inMatrix)})`),
    `(local.set $next ${get("code")})`,
    until(
      "next",
      "codeEnd",
      0,
      `(local.set $out (i32.load ${get("next")}))`,
      `(local.set $sumEnd (i32.add ${plus("next", 8)} (i32.load offset=4 ${get("next")})))`,
      advance("next", 8),
      eachOfStrip((r) => clear(`sum${r}`)),
      until(
        "next",
        "sumEnd",
        8,
        `(local.set $at (i32.load ${get("next")}))`,
        `(local.set $w (v128.load64_splat (i32.load offset=4 ${get("next")})))`,
        eachOfStrip((r, offset) => addProduct(`sum${r}`, get("w"), load(offset))),
      ),
      eachOfStrip((r, offset) => `(v128.store ${offset} ${get("out")} ${get(`sum${r}`)})`),
    ),
    copyStrip((offset, inMatrix, inStrip) => `(v128.store ${offset} ${inMatrix} ${load(offset, inStrip)})`),
  )})`;

/** All addresses and lengths are in bytes. Row k starts at rows + k × stride. */
interface Kernels {
  memory: Memory;
  /** out = scale × Σ weights[k] × row index[k] */
  combine(
    out: number,
    rows: number,
    stride: number,
    bytes: number,
    index: number,
    weights: number,
    count: number,
    scale: number,
  ): void;
  /** out = Σ weights[k] × row k, and the row after it = Σ otherWeights[k] × row k */
  combineTwice(
    out: number,
    rows: number,
    stride: number,
    bytes: number,
    weights: number,
    otherWeights: number,
    count: number,
  ): void;
  /** row k += scale × weights[k] × row */
  spread(row: number, rows: number, stride: number, bytes: number, weights: number, count: number, scale: number): void;
  /** out[k] = row k · row */
  project(row: number, rows: number, stride: number, bytes: number, out: number, count: number): void;
  /** Copies rows, cut or filled with zeros to their new stride. */
  copyRows(out: number, outStride: number, rows: number, stride: number, count: number): void;
  /** `code` holds, for each assignment: its target, the length of its terms, and each term's row and weight. */
  runOnStrips(rows: number, stride: number, count: number, strip: number, code: number, codeEnd: number): void;
}

const FUNCTIONS = [COMBINE, COMBINE_TWICE, SPREAD, PROJECT, COPY_ROWS, RUN_ON_STRIPS];

export const kernels: Kernels = instantiate(compile(`(module (memory (export "memory") 4) ${FUNCTIONS.join("\n")})`));
