// Phrases of WebAssembly's text format, for writing kernels. Names are those of locals.

/** Repeats a piece of code for each register of a run of `width` numbers. */
export const registers =
  (width: number) =>
  (code: (register: number, offset: string) => string): string =>
    Array.from({ length: width / 2 }, (_, register) => code(register, `offset=${16 * register}`)).join("\n");

export const get = (name: string): string => `(local.get $${name})`;
export const plus = (name: string, amount: string | number): string =>
  `(i32.add ${get(name)} ${typeof amount === "number" ? `(i32.const ${amount})` : amount})`;
export const advance = (name: string, amount: string | number): string => `(local.set $${name} ${plus(name, amount)})`;
export const integers = (kind: string, names: string): string =>
  names.replace(/\w+/g, (name) => `(${kind} $${name} i32)`);
export const clear = (sum: string): string => `(local.set $${sum} (v128.const f64x2 0 0))`;
export const addProduct = (sum: string, a: string, b: string): string =>
  `(local.set $${sum} (f64x2.add ${get(sum)} (f64x2.mul ${a} ${b})))`;

/** while (counter < limit) { body; counter += step } */
export const until = (counter: string, limit: string, step: string | number, ...body: string[]): string => `
  (if (i32.lt_u ${get(counter)} ${get(limit)}) (then (loop
    ${body.join("\n")}
    ${advance(counter, step)}
    (br_if 0 (i32.lt_u ${get(counter)} ${get(limit)})))))`;
export const repeat = (counter: string, limit: string, step: number, ...body: string[]): string =>
  `(local.set $${counter} (i32.const 0)) ${until(counter, limit, step, ...body)}`;
