import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { MINUTE } from "../../../plant/time.ts";
import type { SensorSummary } from "../wire.ts";
import { Card } from "./card.tsx";
import { Chart, type ChartRow, type View } from "./chart.tsx";
import type { Alert, PlantRecord } from "./plant-record.ts";
import { figure, quantityLabel, span, unitLabel } from "./wording.ts";

interface ProbeProps {
  sensor: SensorSummary;
  record: PlantRecord;
  view: View;
  alerts: Alert[];
}

export function ProbeCard({ sensor, record, view, alerts }: ProbeProps): JSX.Element {
  const [pointedAt, setPointedAt] = useState<number | undefined>(undefined);
  const fits = record.fits.get(sensor.name) ?? [];
  const pointed = fits.find(({ at }) => at === pointedAt);
  const last = fits.at(-1);
  const shown = pointed ?? last;
  const ahead = record
    .forecast(sensor.name)
    .map(({ at, minutes, value, low, high }) => ({ at: at + minutes * MINUTE, forecast: value, low, high }))
    .filter(({ at }) => at > (last?.at ?? 0));
  const furthest = ahead.at(-1);

  const rows: ChartRow[] = fits
    .filter(({ at }) => at >= view.from)
    .map(({ at, measured, modelled }) => ({ at, measured, modelled }));
  // The forecast sets out from the model's newest value.
  if (last && furthest && rows.length > 0)
    Object.assign(rows[rows.length - 1], { forecast: last.modelled, low: last.modelled, high: last.modelled });

  const remarks = shown ? [`modelled ${figure(shown.modelled)}`] : ["No reading yet"];
  if (shown?.measured === null) remarks.unshift("no reading");
  if (pointed) remarks.push(view.time.full(pointed.at));
  else if (last && furthest) remarks.push(`${figure(furthest.forecast)} in ${span(furthest.at - last.at)}`);

  return (
    <Card
      title={sensor.name}
      subtitle={quantityLabel(sensor.measures ?? "")}
      value={typeof shown?.measured === "number" ? figure(shown.measured) : undefined}
      unit={unitLabel(sensor.unit)}
      note={remarks.join(" · ")}
    >
      <Chart
        label={`${sensor.name} over time: measured, modelled and forecast`}
        rows={[...rows, ...ahead]}
        view={{ ...view, to: Math.max(view.to, furthest?.at ?? 0) }}
        lineWidth={1}
        alerts={alerts}
        onPoint={setPointedAt}
      />
    </Card>
  );
}
