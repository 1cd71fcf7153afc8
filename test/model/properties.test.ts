import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { compileFunction } from "../../src/model/algebra/compile.ts";
import { parseExpression } from "../../src/model/algebra/expression.ts";
import { add, mul, variable } from "../../src/model/algebra/term.ts";
import { buildFlowsheet } from "../../src/model/flowsheet/flowsheet.ts";
import { builtInModels } from "../../src/model/process/load.ts";
import { programmeFor } from "../../src/model/simulate.ts";
import { identitySensitivities, linearisationFor } from "../../src/model/solver/ode.ts";
import { Rosenbrock } from "../../src/model/solver/rosenbrock.ts";
import { Starter, usualDrive } from "../../src/model/start.ts";
import { System } from "../../src/model/system.ts";
import { InputError } from "../../src/plant/input-error.ts";
import { DAY } from "../../src/plant/time.ts";
import { example, exampleSettings, plantWith, relativeError, run } from "./runs.ts";

const forAll = (numRuns, ...rest) => fc.assert(fc.property(...rest), { seed: 20010223, numRuns });
const between = (low, high) => fc.integer({ min: 0, max: 1e6 }).map((i) => low + ((high - low) * i) / 1e6);
const several = (length, each) => fc.array(each, { minLength: length, maxLength: length });
const STILL = { u: new Float64Array(0), slope: new Float64Array(0) };

function wholeSystem(model, tolerance, isFree) {
  const flowsheet = buildFlowsheet(model, { isFree });
  return new System(
    flowsheet,
    flowsheet.equations.states.map(({ term }) => term),
    tolerance,
  );
}

/** The worst gap between compiled and central-difference derivatives, relative to the size of each row. */
function jacobianError(f, x, { u, slope }) {
  const n = f.size;
  const exact = linearisationFor(f);
  f.linearise(x, u, slope, 0, exact);
  const dense = Array.from({ length: n }, (_, row) => {
    const entries = new Float64Array(x.length + 1);
    for (let k = f.pattern.rowStart[row]; k < f.pattern.rowStart[row + 1]; k++)
      entries[f.pattern.column[k]] = exact[2 * n + k];
    entries[x.length] = exact[n + row];
    return entries;
  });
  const sizes = [...x.map(Math.abs), 1e-3];
  const rowSizes = dense.map((row, i) =>
    row.reduce((sum, entry, j) => sum + Math.abs(entry) * sizes[j], Math.abs(exact[i]) + 1e-6),
  );
  let worst = 0;
  for (const [j, size] of sizes.entries()) {
    const [up, down] = [1e-6 * size, -1e-6 * size].map((step) => {
      const values = new Float64Array(n);
      f.evaluate(
        x.map((value, i) => (i === j ? value + step : value)),
        u,
        slope,
        j === x.length ? step : 0,
        values,
      );
      return values;
    });
    for (let i = 0; i < n; i++)
      worst = Math.max(worst, Math.abs((up[i] - down[i]) / 2e-6 - dense[i][j] * size) / rowSizes[i]);
  }
  return worst;
}

const NAMES = ["a", "b", "c"];
const compiled = (text) => {
  const term = parseExpression(text, new Set(NAMES)).build((name) => variable("x", NAMES.indexOf(name)));
  return compileFunction([term], [0, 1, 2]);
};
const valueAt = (f, point) => {
  const out = new Float64Array(1);
  f.evaluate(Float64Array.from(point), STILL.u, STILL.slope, 0, out);
  return out[0];
};

/** Expressions that stay positive, each with its meaning as a plain function. */
const { expression } = fc.letrec((tie) => {
  const combine = (write, apply) =>
    fc.tuple(tie("expression"), tie("expression")).map(([p, q]) => ({
      text: write(p.text, q.text),
      value: (x) => apply(p.value(x), q.value(x)),
    }));
  return {
    expression: fc.oneof(
      { maxDepth: 3 },
      fc.integer({ min: 0, max: 2 }).map((i) => ({ text: NAMES[i], value: (x) => x[i] })),
      between(0.5, 2).map((number) => ({ text: String(number), value: () => number })),
      combine(
        (p, q) => `(${p} + ${q})`,
        (p, q) => p + q,
      ),
      combine(
        (p, q) => `(${p} * ${q})`,
        (p, q) => p * q,
      ),
      combine(
        (p, q) => `(${p} / ${q})`,
        (p, q) => p / q,
      ),
      combine(
        (p, q) => `(${p} ^ -monod(${q}, 1))`,
        (p, q) => p ** -(q / (q + 1)),
      ),
      combine(
        (p, q) => `sqrt(1 + (${p} - ${q})^2)`,
        (p, q) => Math.sqrt(1 + (p - q) ** 2),
      ),
      combine(
        (p, q) => `exp(-inhibition(${p}, ${q}))`,
        (p, q) => Math.exp(-q / (p + q)),
      ),
      combine(
        (p, q) => `log(2 + haldane(${p}, 1, ${q}))`,
        (p, q) => Math.log(2 + p / (1 + p + (p * p) / q)),
      ),
      combine(
        (p, q) => `max(${p}, 1.0001 * min(${q}, 1.7))`,
        (p, q) => Math.max(p, 1.0001 * Math.min(q, 1.7)),
      ),
    ),
  };
});

describe("compiled derivatives", () => {
  it("agree with finite differences on random expressions, as do their values with plain arithmetic", () => {
    forAll(300, expression, several(3, between(0.51, 2.01)), ({ text, value }, point) => {
      const f = compiled(text);
      expect(relativeError(valueAt(f, point), value(point))).toBeLessThan(1e-12);
      expect(jacobianError(f, Float64Array.from(point), STILL)).toBeLessThan(1e-6);
    });
  });

  const controlled = () => {
    const settings = exampleSettings("bsm1/benchmark");
    settings.tanks[4].aeration = { kLa: "360 1/d", control: { oxygen: "2 mg/l", ammonium: "1 mg/l" } };
    const protection = { calamityBasin: "500 m3", toBasin: 0.1, fromBasin: "900 m3/d", bypass: true, toBypass: 0.1 };
    return plantWith({ ...settings, protection, toxicants: { creoline: { IC20: "7.5 ppm", IC50: "40 ppm" } } });
  };
  it.each([
    ...builtInModels().map((model) => [model, () => plantWith({ model, tanks: [{ name: "a", volume: "1 l" }] })]),
    ["the benchmark with loops, a basin and a toxicant", controlled],
  ])("agree with finite differences in %s, with every parameter free", (_, plant) => {
    const system = wholeSystem(plant(), undefined, ({ kind }) => kind === "parameter");
    const { states, inputs } = system;
    const nominal = new Starter(system).dials();
    const u = usualDrive(system, () => 100).u.map((value, i) => (inputs[i].kind === "age" ? 1e-3 : value));
    forAll(4, fc.noShrink(fc.noBias(several(states.length, between(0.3, 3)))), (factors) => {
      const x = nominal.map((dial, i) =>
        states[i].kind === "dial" ? dial + 1e-3 * states[i].scale : states[i].scale * factors[i],
      );
      expect(jacobianError(system.rates, x, { u, slope: u.map(() => 1) })).toBeLessThan(1e-6);
    });
  });
});

describe("sensitivities", () => {
  it.each([
    ["respirometry/theta", 5 / 1440],
    ["derco/model-1", 50 / 1440],
    ["textile/plant", 1.1],
  ])("agree with finite differences along a run of %s", (path, days) => {
    const system = wholeSystem(example(path), 1e-8, ({ name }) =>
      /^(theta[13]|mu_max_A|K_S1|K_I|air_supply)$/.test(name),
    );
    const { states, timetable } = system;
    const programme = programmeFor(system.flowsheet, new Map());
    const starter = new Starter(system);
    const start = system.from(starter.dials());
    starter.start(
      start,
      usualDrive(system, () => 500),
    );
    const segments = [timetable.opening(programme, 0), ...timetable.segments(programme, 0, Math.round(days * DAY))];
    const endOf = (x, sensitivities) => {
      const trajectory = system.from(x, sensitivities);
      for (const segment of segments) system.advance(trajectory, segment);
      return trajectory;
    };
    const n = states.length;
    const from = start.x.map((value, i) => value + 0.01 * states[i].scale);
    const { x, sensitivities } = endOf(from, identitySensitivities(n));
    forAll(3, fc.noShrink(several(n, between(-1, 1))), (shares) => {
      const direction = shares.map((share, i) => share * states[i].scale);
      const [up, down] = [1e-3, -1e-3].map((step) => endOf(from.map((value, i) => value + step * direction[i])).x);
      for (const [i, { name, scale }] of states.entries()) {
        const carried = direction.reduce((sum, step, j) => sum + sensitivities.values[i * n + j] * step, 0);
        expect(Math.abs((up[i] - down[i]) / 2e-3 - carried) / (scale + Math.abs(x[i])), name).toBeLessThan(1e-4);
      }
    });
  });
});

it("converges at order 3, on a nonlinear equation that depends on time", () => {
  // x' = −(k + c t) x² has the solution 1 / (1/x0 + k t + c t²/2).
  forAll(30, between(0.5, 2), between(0.5, 2), between(0.5, 2), (x0, k, c) => {
    const state = variable("x", 0);
    const method = new Rosenbrock(compileFunction([mul(-1, add(k, mul(c, variable("t", 0))), state, state)], [0]));
    const [coarse, fine] = [200, 400].map((steps) => {
      const x = Float64Array.of(x0);
      for (let i = 0; i < steps; i++) {
        method.startAt(x, STILL, i / steps);
        method.attempt(x, STILL, i / steps, 1 / steps);
        x.set(method.next);
      }
      return Math.abs(x[0] - 1 / (1 / x0 + k + c / 2));
    });
    expect(Math.abs(Math.log2(coarse / fine) - 3)).toBeLessThan(0.15);
  });
});

describe("in a closed loop of tanks with ASM1", () => {
  const sizes = { S_S: 300, X_S: 300, X_BH: 3000, X_BA: 200, S_O: 8, S_NO: 30, S_NH: 40, S_ND: 10, X_ND: 10 };
  const mixture = fc.record(
    Object.fromEntries(
      Object.entries(sizes).map(([name, size]) => [name, between(0, size).map((value) => `${value} mg/l`)]),
    ),
  );
  const loop = ([first, second], aeration) =>
    plantWith({
      tanks: [
        { name: "a", volume: "30 m3", initial: first, aeration },
        { name: "b", volume: "70 m3", initial: second },
      ],
      recycles: [{ from: "b", to: "a", flow: "500 m3/d" }],
    });

  it("conserves COD, nitrogen and charge, even at a loose tolerance", () => {
    forAll(25, several(2, mixture), (mixtures) => {
      const names = ["COD", "TN", "S_O", "S_NO", "S_NH", "S_ALK"].map((name) => `mixed.${name}`);
      const result = run(loop(mixtures), names, 1, 1, { tolerance: undefined });
      const [COD, N, oxygen, nitrate, ammonium, alkalinity] = names.map((name) => result[name][1] - result[name][0]);
      // The nitrogen that is missing has left as N2, and has taken −1.71 g COD/g N with it.
      expect(Math.abs(COD - oxygen - 4.57 * nitrate + 1.71 * N)).toBeLessThan(1e-5 * (result["mixed.COD"][0] + 1));
      expect(N).toBeLessThan(1e-4);
      expect(Math.abs((ammonium - nitrate) / 14 - alkalinity)).toBeLessThan(1e-4);
    });
  });

  it("keeps all but ammonium and alkalinity from going negative, and warns of those two", () => {
    const warned = new Set();
    forAll(25, several(2, mixture), between(0, 400), fc.constantFrom(1e-2, 3e-4), (mixtures, kLa, tolerance) => {
      const warnings = [];
      const warn = (message) => warnings.push(message);
      const result = run(loop(mixtures, { kLa: `${kLa} 1/d` }), undefined, 2, 1 / 24, { tolerance, warn });
      for (const [name, values] of Object.entries(result).filter(([name]) => /\.[SX]_/.test(name))) {
        const [, component] = name.split(".");
        const lowest = Math.min(...values);
        if (!["S_NH", "S_ALK"].includes(component)) expect(lowest, name).toBeGreaterThanOrEqual(0);
        else if (lowest < -0.01) {
          expect(warnings.filter((message) => message.includes(`${component} is negative`))).toHaveLength(1);
          warned.add(component);
        }
      }
    });
    expect([...warned].sort()).toEqual(["S_ALK", "S_NH"]);
  });
});

describe("no expression runs code", () => {
  const FRAGMENTS = [
    ...[
      "a",
      "b",
      "1",
      "1e999",
      "exp",
      "max",
      "globalThis",
      "breached",
      "constructor",
      "__proto__",
      "this",
      "eval",
      "x",
      "Math",
    ],
    ...[
      "(",
      ")",
      "[",
      "]",
      "{",
      "}",
      ".",
      ",",
      ";",
      "=",
      "=>",
      "+",
      "-",
      "*",
      "/",
      "^",
      "?",
      ":",
      "'",
      '"',
      "`",
      "//",
      "/*",
      "\n",
      " ",
    ],
  ];

  it.each([
    "globalThis.breached = 1",
    "a.constructor.constructor('globalThis.breached = 1')()",
    "constructor('globalThis.breached = 1')",
    "exp(a)(b)",
    "a; globalThis.breached = 1",
    "'1); globalThis.breached = (1'",
    "a[0]",
    "this",
    "a ? b : c",
    "",
  ])("refuses %j", (text) => {
    expect(() => compiled(text)).toThrow(InputError);
    expect(globalThis.breached).toBeUndefined();
  });

  it("refuses any text, or else compiles it to code that holds none of its words", () => {
    const text = fc.oneof(
      fc.array(fc.constantFrom(...FRAGMENTS), { maxLength: 8 }).map((parts) => parts.join("")),
      fc.string(),
      expression.map(({ text }) => text),
    );
    let accepted = 0;
    forAll(2000, text, (typed) => {
      let term: unknown;
      try {
        term = parseExpression(typed, new Set([...NAMES, "breached"])).build(() => variable("x", 0));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        return;
      }
      accepted++;
      // Code is generated from this graph alone, so its strings are all that could reach it.
      const words = JSON.stringify(term).match(/(?<=:")[^"]*/g);
      for (const word of words) expect(word).toMatch(/^(number|variable|x|add|sub|mul|div|pow|exp|log|ifPositive)$/);
      expect(valueAt(compileFunction([term], [0]), [1])).toBeTypeOf("number");
    });
    expect(accepted).toBeGreaterThan(500);
    expect(globalThis.breached).toBeUndefined();
  });
});

it.each([
  ["-a^2", -4],
  ["a^b^a", 512],
  ["a^-1 * b", 1.5],
  ["b - -a", 5],
  ["1e-1 - a", -1.9],
  ["b / -a / a", -0.75],
  ["a * -b^a", -18],
])("reads %s as a mathematician does", (text, value) => {
  expect(valueAt(compiled(text), [2, 3, 0])).toBeCloseTo(value, 12);
});
