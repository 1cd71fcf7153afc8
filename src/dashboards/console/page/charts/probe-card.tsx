import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { MINUTE } from "../../../../plant/time.ts";
import type { SensorDetail } from "../../wire.ts";
import { sensorHealth } from "../record/sensor-health.ts";
import type { Scene } from "../scene.ts";
import { figure, round, sensorLabel, span } from "../wording.ts";
import { Card } from "./card.tsx";
import { Chart } from "./chart.tsx";
import { figureAt, forecastLayers, layerOf, limitLayers, shadesOf } from "./layers.ts";

/** In minutes: as far as the forecast is corrected by the readings. */
export const PROBE_LEAD = 120;

export function ProbeCard({ sensor, scene }: { sensor: SensorDetail; scene: Scene }): JSX.Element {
  const [pointed, setPointed] = useState<number | undefined>(undefined);
  const { record, time, from, now } = scene;
  const { name, unit, limit, range, measures } = sensor;
  const measured = layerOf(record, "measured", "reading", name);
  const modelled = layerOf(record, "modelled", "modelled", name);
  const ahead = scene.to < now ? [] : record.forecast(name, PROBE_LEAD);
  const furthest = ahead.at(-1);
  const to = Math.max(scene.to, furthest ? now + PROBE_LEAD * MINUTE : 0);

  const { value, note } = sensorHealth(sensor, scene);
  const fit = record.fits.get(name);
  const model = pointed === undefined ? fit && figure(fit.modelled) : figureAt(modelled, pointed);
  const remarks = [
    pointed === undefined ? note : time.dated(pointed),
    model && `modelled ${model}`,
    pointed === undefined && furthest && `forecast ${figure(furthest.value)} in ${span(furthest.minutes * MINUTE)}`,
    limit !== null && `limit ${round(limit)}`,
  ];
  const shown = pointed === undefined ? value : figureAt(measured, pointed);
  return (
    <Card title={name} subtitle={sensorLabel(sensor)} value={shown} unit={unit} remarks={remarks}>
      <Chart
        {...{ from, to, time, range }}
        label={`${name} over time`}
        layers={[measured, modelled, ...forecastLayers(ahead, modelled.trace), ...limitLayers(limit, from, to)]}
        shades={shadesOf(scene, ({ subject }) => subject === name || subject === measures)}
        onPoint={setPointed}
        onZoom={scene.zoom}
      />
    </Card>
  );
}
