import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import UPlot from "uplot";
import { DAY, SECOND } from "../../../../plant/time.ts";
import type { LocalTime } from "../local-time.ts";
import { colour, drawLayers, type Layer, type Shade } from "./marks.ts";

interface ChartProps {
  /** What it shows, for those who cannot see it. */
  label: string;
  layers: Layer[];
  from: number;
  to: number;
  /** Without it, the axis is in minutes. */
  time?: LocalTime;
  shades?: Shade[];
  /** Values beyond it do not stretch the axis. */
  range?: [low: number, high: number] | null;
  /** For curves that stay far from zero. */
  tight?: boolean;
  onPoint?(at: number | undefined): void;
  onZoom?(from: number, to: number): void;
}

/** How long a chart that is scrolled away may wait for its redraw. */
const OUT_OF_SIGHT = SECOND / 2;

/** uPlot gives the axes and the cursor. The layers each have their own times, so they are drawn apart from it. */
export function Chart(props: ChartProps): JSX.Element {
  const frame = useRef<HTMLDivElement>(null);
  const redraw = useRef(() => {});
  const newest = useRef(props);
  newest.current = props;

  useLayoutEffect(() => {
    const element = frame.current as HTMLDivElement;
    const size = (): { width: number; height: number } => ({
      width: element.clientWidth,
      height: element.clientHeight,
    });
    const plot = new UPlot({ ...size(), ...chartOptions(() => newest.current) }, undefined, element);
    let inSight = true;
    let later: number | undefined;
    const draw = (): void => {
      clearTimeout(later);
      later = undefined;
      plot.setData([[newest.current.from, newest.current.to], extentOf(newest.current)]);
    };
    redraw.current = () => {
      if (inSight) draw();
      else later ??= setTimeout(draw, OUT_OF_SIGHT);
    };
    const observers = [
      new ResizeObserver(() => plot.setSize(size())),
      new IntersectionObserver(
        (changes) => {
          inSight = changes[changes.length - 1].isIntersecting;
          redraw.current();
        },
        { rootMargin: "200px" },
      ),
    ];
    for (const observer of observers) observer.observe(element);
    void document.fonts.ready.then(() => redraw.current());
    return () => {
      redraw.current = () => {};
      clearTimeout(later);
      for (const observer of observers) observer.disconnect();
      plot.destroy();
    };
  }, []);

  useLayoutEffect(() => redraw.current());

  return <div class="chart" ref={frame} role="img" aria-label={props.label} />;
}

function extentOf({ layers, from, to, range, tight }: ChartProps): [number, number] {
  let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const { at, low, high } of layers.map(({ trace }) => trace))
    for (let i = 0; i < at.length; i++)
      if (from <= at[i] && at[i] <= to) [least, most] = [Math.min(least, low[i]), Math.max(most, high[i])];
  if (range) [least, most] = [Math.max(least, range[0]), Math.min(most, range[1])];
  if (tight && most > least) return [least - 0.08 * (most - least), most + 0.08 * (most - least)];
  // From zero, so that noise looks small and a loss looks as large as it is.
  return [least < -0.1 * Math.abs(most) ? 1.1 * least : 0, most > 0 ? 1.12 * most : 1];
}

function tickLabels(ticks: number[], time: LocalTime | undefined): string[] {
  if (!time) return ticks.map((minutes) => `${minutes} min`);
  if (ticks[1] - ticks[0] > 27 * DAY) return ticks.map(time.month);
  return ticks.map((at) => (time.clock(at) === "00:00" ? time.day(at) : time.clock(at)));
}

function chartOptions(props: () => ChartProps): Omit<UPlot.Options, "width" | "height"> {
  const { time, onZoom } = props();
  const axis: UPlot.Axis = {
    stroke: () => colour("muted"),
    font: "11px Inter, system-ui, sans-serif",
    ticks: { show: false },
    grid: { stroke: () => colour("grid"), width: 1 },
  };
  const zoom = (plot: UPlot): void => {
    const { left, width } = plot.select;
    if (width > 8) props().onZoom?.(plot.posToVal(left, "x"), plot.posToVal(left + width, "x"));
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  };
  return {
    ms: 1,
    tzDate: (at) => UPlot.tzDate(new Date(at), time?.zone ?? "UTC"),
    padding: [8, 22, 0, 0],
    legend: { show: false },
    cursor: { y: false, points: { show: false }, drag: { x: onZoom !== undefined, y: false, setScale: false } },
    scales: { x: { time: time !== undefined }, y: { range: (_, low, high) => [low, high] } },
    axes: [
      { ...axis, size: 26, gap: 8, space: 64, values: (_, ticks) => tickLabels(ticks, time) },
      { ...axis, size: 46, space: 30, values: (_, ticks) => ticks.map((value) => String(+value.toPrecision(6))) },
    ],
    series: [{}, { paths: () => null, points: { show: false } }],
    hooks: {
      draw: [(plot) => drawLayers(plot, props().layers, props().shades ?? [])],
      setCursor: [
        (plot) => {
          const { left = -1 } = plot.cursor;
          props().onPoint?.(left < 0 ? undefined : plot.posToVal(left, "x"));
        },
      ],
      setSelect: [zoom],
    },
  };
}
