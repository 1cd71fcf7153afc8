import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import UPlot from "uplot";
import type { LocalTime } from "./local-time.ts";
import type { Alert } from "./plant-record.ts";

const LINES = ["low", "high", "healthy", "modelled", "forecast", "measured"] as const;

export type ChartRow = { at: number } & Partial<Record<(typeof LINES)[number], number | null>>;

/** The stretch of plant time that every chart shows. */
export interface View {
  from: number;
  to: number;
  time: LocalTime;
}

interface ChartProps {
  /** What it shows, for those who cannot see it. */
  label: string;
  rows: ChartRow[];
  view: View;
  lineWidth: number;
  /** Shaded for as long as each was open. */
  alerts: Alert[];
  onPoint(time: number | undefined): void;
}

const colour = (name: string) => (): string => getComputedStyle(document.body).getPropertyValue(`--${name}`);

export function Chart(props: ChartProps): JSX.Element {
  const frame = useRef<HTMLDivElement>(null);
  const plot = useRef<UPlot | undefined>(undefined);
  const newest = useRef(props);
  newest.current = props;

  useEffect(() => {
    const element = frame.current as HTMLDivElement;
    const size = (): { width: number; height: number } => ({
      width: element.clientWidth,
      height: element.clientHeight,
    });
    const made = new UPlot({ ...size(), ...chartOptions(() => newest.current) }, undefined, element);
    const observer = new ResizeObserver(() => made.setSize(size()));
    observer.observe(element);
    plot.current = made;
    return () => {
      observer.disconnect();
      made.destroy();
    };
  }, []);

  useEffect(() => {
    const { rows } = props;
    plot.current?.setData([rows.map(({ at }) => at), ...LINES.map((line) => rows.map((row) => row[line] ?? null))]);
  });

  return <div class="chart" ref={frame} role="img" aria-label={props.label} />;
}

function chartOptions(props: () => ChartProps): Omit<UPlot.Options, "width" | "height"> {
  const { time } = props().view;
  const axis: UPlot.Axis = {
    stroke: colour("muted"),
    font: "12px system-ui, sans-serif",
    ticks: { show: false },
    grid: { stroke: colour("grid"), width: 1 },
  };
  const line = (stroke: string, width: number, dash?: number[]): UPlot.Series => ({
    stroke: colour(stroke),
    width,
    dash: dash?.map((length) => length * devicePixelRatio),
    points: { show: false },
  });
  const tick = (at: number): string => (time.clock(at) === "00:00" ? time.day(at) : time.clock(at));
  return {
    ms: 1,
    tzDate: (at) => UPlot.tzDate(new Date(at), time.zone),
    padding: [8, 24, 0, 0],
    legend: { show: false },
    cursor: { y: false, points: { show: false }, drag: { x: false, y: false } },
    scales: {
      x: { range: () => [props().view.from, props().view.to] },
      // From zero, so that noise looks small and a loss looks as large as it is.
      y: { range: (_, low, high) => [low < -0.1 * high ? 1.1 * low : 0, high > 0 ? 1.12 * high : 1] },
    },
    axes: [
      { ...axis, size: 28, gap: 8, space: 64, values: (_, ticks) => ticks.map(tick) },
      { ...axis, size: 44, space: 32, values: (_, ticks) => ticks.map((value) => String(+value.toPrecision(6))) },
    ],
    series: [
      {},
      line("band", 0),
      line("band", 0),
      line("muted", 1.25, [6, 4]),
      line("model", props().lineWidth),
      line("model", 1.5, [2, 2]),
      { paths: () => null, points: { show: true, size: 3, width: 0, fill: colour("text") } },
    ],
    bands: [{ series: [2, 1], fill: colour("band") }],
    hooks: {
      drawAxes: [(plot) => shade(plot, props())],
      setCursor: [({ cursor: { idx }, data }) => props().onPoint(typeof idx === "number" ? data[0][idx] : undefined)],
    },
  };
}

function shade(plot: UPlot, { alerts, view }: ChartProps): void {
  const { ctx, bbox } = plot;
  const x = (at: number): number => plot.valToPos(Math.min(Math.max(at, view.from), view.to), "x", true);
  ctx.save();
  for (const { at, resolvedAt = view.to, severity } of alerts) {
    ctx.fillStyle = colour(severity)();
    ctx.globalAlpha = 0.08;
    ctx.fillRect(x(at), bbox.top, x(resolvedAt) - x(at), bbox.height);
    ctx.globalAlpha = 1;
    if (at >= view.from) ctx.fillRect(x(at), bbox.top, devicePixelRatio, bbox.height);
  }
  ctx.restore();
}
