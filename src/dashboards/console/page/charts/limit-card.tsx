import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { CHARTED_LEAD } from "../../../../history/points.ts";
import { MINUTE } from "../../../../plant/time.ts";
import type { PlantDetail } from "../../wire.ts";
import type { Scene } from "../scene.ts";
import { capitalised, figure, quantityLabel, round } from "../wording.ts";
import { Card } from "./card.tsx";
import { Chart } from "./chart.tsx";
import { figureAt, forecastLayers, layerOf, limitLayers, shadesOf } from "./layers.ts";

/** In minutes. */
const LEAD = 480;

/** A quantity that has a limit. No probe need measure it, so its past is the twin's shortest forecast. */
export function LimitCard({ limited, scene }: { limited: PlantDetail["limits"][number]; scene: Scene }): JSX.Element {
  const [pointed, setPointed] = useState<number | undefined>(undefined);
  const { record, time, from, now } = scene;
  const { quantity, limit, unit } = limited;
  const made = layerOf(record, "estimate", "forecast", quantity);
  const past = { ...made, trace: { ...made.trace, at: made.trace.at.map((at) => at + CHARTED_LEAD * MINUTE) } };
  const ahead = record.forecast(quantity, LEAD);
  const [peak] = ahead.toSorted((a, b) => b.value - a.value);
  const to = Math.max(scene.to, peak && scene.to >= now ? now + LEAD * MINUTE : 0);

  const present = ahead[0] && figure(ahead[0].value);
  const outlook = peak && `up to ${figure(peak.value)} by ${time.clock(peak.due)}`;
  const title = capitalised(quantityLabel(quantity));
  return (
    <Card
      title={title}
      subtitle="expected"
      value={pointed === undefined ? present : figureAt(past, pointed)}
      unit={unit}
      remarks={[pointed === undefined ? outlook : time.dated(pointed), `limit ${round(limit)}`]}
    >
      <Chart
        {...{ from, to, time }}
        label={`${title} over time, with its forecast and its limit`}
        layers={[past, ...forecastLayers(ahead, past.trace), ...limitLayers(limit, from, to)]}
        shades={shadesOf(scene, ({ subject }) => subject === quantity)}
        onPoint={setPointed}
        onZoom={scene.zoom}
      />
    </Card>
  );
}
