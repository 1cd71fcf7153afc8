import type { RespirogramEvent } from "../../plant/events.ts";
import { localTime } from "../../plant/time.ts";
import type { Content } from "../report/markup.ts";
import { axis } from "../report/plot.ts";
import { folded, leftOut, table } from "./blocks.ts";
import { chart, type Trace } from "./chart.ts";
import type { Digest } from "./digest.ts";
import type { Frame } from "./plots.ts";
import type { Series } from "./series.ts";
import { shown } from "./wording.ts";

const MAX_ROWS = 1000;

export function respirograms({ respirograms: all, plant }: Digest, frame: Frame): Content[] {
  if (all.length === 0) return [];
  const local = ({ injected }: RespirogramEvent): string => localTime(Date.parse(injected), plant.timezone);
  const usable = all.filter(({ structure }) => structure !== "unusable");
  const calibrations = usable.filter(({ kind }) => kind === "calibration");
  const samples = usable.filter(({ kind }) => kind === "sample");
  const course = (
    events: RespirogramEvent[],
    pick: (event: RespirogramEvent) => number | null | undefined,
  ): Series => ({
    x: events.map(({ injected }) => Date.parse(injected)),
    y: events.map((event) => pick(event) ?? Number.NaN),
  });
  const inhibition = (["slope", "height", "area"] as const).map(
    (label, style): Trace => ({ label, style, series: course(calibrations, (each) => each.inhibition?.[label]) }),
  );
  const strength: Trace = { label: "samples", style: "dots", series: course(samples, ({ stBOD }) => stBOD) };
  const rows = all.slice(0, MAX_ROWS).map((each) => {
    const { kind, structure, fault, stBOD, mu_max_H, mu_max_A } = each;
    const figures = [stBOD, mu_max_H, mu_max_A, each.inhibition?.slope].map((value) => shown(value));
    return [local(each), kind, fault ? `${structure}: ${fault}` : structure, ...figures];
  });
  const head = ["Injected", "Kind", "Structure", "stBOD, mg/l", "mu_max_H, 1/d", "mu_max_A, 1/d", "Slope inhibited, %"];
  return [
    overlay(calibrations, local),
    chart({ ...frame, title: "Inhibition against the calibration before", unit: "%", traces: inhibition }),
    chart({ ...frame, title: "Short-term BOD", unit: "mg/l", traces: [strength] }),
    folded(`All ${all.length} respirograms`, [
      table("Respirograms", head, rows),
      leftOut(all.length - MAX_ROWS, "ones"),
    ]),
  ];
}

/** The calibration with the weakest peak, beside the first and the last. */
function overlay(calibrations: RespirogramEvent[], local: (event: RespirogramEvent) => string): Content {
  if (calibrations.length === 0) return [];
  const height = ({ peak }: RespirogramEvent): number => peak?.height ?? Number.POSITIVE_INFINITY;
  const weakest = calibrations.reduce((a, b) => (height(b) < height(a) ? b : a));
  const chosen = [...new Set([calibrations[0], weakest, calibrations[calibrations.length - 1]])];
  const traces = chosen.map((each, style): Trace => {
    const label = each === weakest && chosen.length > 1 ? `${local(each)}, the weakest` : local(each);
    return { label, style, series: { x: each.curve.minutes, y: each.curve.measured } };
  });
  const end = Math.min(Math.max(1, ...traces.flatMap(({ series }) => series.x)), 24 * 60);
  const ticks = axis(0, end, 0, 1, 6).ticks.map((at, i) => ({ at, label: `${shown(at)} min`, minor: i % 2 === 1 }));
  return chart({ title: "Calibrations, from their injection", unit: "mg O2/l", span: [0, end], ticks, traces });
}
