import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { EstimateEvent } from "../../../plant/events.ts";
import { Card } from "./card.tsx";
import { Chart, type View } from "./chart.tsx";
import type { Alert, Timed } from "./plant-record.ts";
import { figure, parameterLabel, unitLabel } from "./wording.ts";

interface EstimateProps {
  points: Timed<EstimateEvent>[];
  view: View;
  alerts: Alert[];
}

export function EstimateCard({ points, view, alerts }: EstimateProps): JSX.Element {
  const [pointedAt, setPointedAt] = useState<number | undefined>(undefined);
  const pointed = points.find(({ at }) => at === pointedAt);
  const shown = pointed ?? points[points.length - 1];
  const { title, symbol } = parameterLabel(shown.parameter);
  const rows = points
    .filter(({ at }) => at >= view.from)
    .map(({ at, value, low, high, healthy, identifiable }) =>
      identifiable ? { at, modelled: value, low, high, healthy } : { at, healthy },
    );
  const note = [...remarksOn(shown), ...(pointed ? [view.time.full(pointed.at)] : [])].join(" · ");
  return (
    <Card
      title={title}
      subtitle={symbol}
      value={shown.identifiable ? figure(shown.value) : undefined}
      unit={unitLabel(shown.unit)}
      note={note}
    >
      <Chart
        label={`${title} over time`}
        rows={rows}
        view={view}
        lineWidth={2}
        alerts={alerts}
        onPoint={setPointedAt}
      />
    </Card>
  );
}

function remarksOn({ identifiable, value, low, high, healthy }: EstimateEvent): string[] {
  if (!identifiable) return ["The readings do not show it at present"];
  const interval = `${figure(low)} to ${figure(high)}`;
  return healthy
    ? [interval, `${Math.round((100 * value) / healthy)} % of the healthy ${figure(healthy)}`]
    : [interval];
}
