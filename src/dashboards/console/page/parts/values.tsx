import type { JSX } from "preact";
import { CHARTED_LEAD } from "../../../../history/points.ts";
import type { SensorDetail } from "../../wire.ts";
import { type SensorHealth, sensorHealth } from "../record/sensor-health.ts";
import type { Scene } from "../scene.ts";
import { figure, isNamed, quantityName, round, unitLabel } from "../wording.ts";
import { Sign } from "./sign.tsx";

function Value({ label, unit, tone, value, note }: { label: string; unit: string } & SensorHealth): JSX.Element {
  return (
    <p class={`value ${tone}`}>
      <span class="what">{label}</span>
      <span>
        {tone !== "normal" && <Sign tone={tone} />}
        <strong>{value ?? "–"}</strong> {value !== undefined && <small>{unitLabel(unit)}</small>}
      </span>
      {note && <small class="note">{note}</small>}
    </p>
  );
}

export function SensorValues({ sensors, scene }: { sensors: SensorDetail[]; scene: Scene }): JSX.Element {
  return (
    <>
      {sensors.map((sensor) => {
        const { name, unit, quantity, limit } = sensor;
        const isAlone = sensors.filter((each) => each.quantity === quantity).length === 1;
        const health = sensorHealth(sensor, scene);
        const over = health.tone === "normal" && limit !== null && Number(health.value) > limit;
        const shown: SensorHealth = over ? { ...health, tone: "warning", note: `over ${round(limit)}` } : health;
        return (
          <Value
            key={name}
            label={isAlone && quantity && isNamed(quantity) ? quantityName(quantity) : name}
            unit={unit}
            {...shown}
          />
        );
      })}
    </>
  );
}

/** What the twin expects of each limited quantity that leaves the plant. */
export function EffluentValues({ scene: { plant, record } }: { scene: Scene }): JSX.Element {
  const leaving = plant.limits.filter(({ quantity }) => /^(effluent|discharge)\./.test(quantity));
  return (
    <>
      {leaving.map(({ quantity, limit, unit }) => {
        const [expected] = record.forecast(quantity, CHARTED_LEAD);
        const over = expected?.value > limit;
        return (
          <Value
            key={quantity}
            label={quantityName(quantity.split(".")[1])}
            unit={unit}
            tone={over ? "warning" : "normal"}
            value={expected && figure(expected.value)}
            note={`expected, ${over ? "over" : "limit"} ${round(limit)}`}
          />
        );
      })}
    </>
  );
}

export function RespirometerValues({ scene }: { scene: Scene }): JSX.Element {
  const { plant, record } = scene;
  const probes = plant.sensors.filter(({ place, quantity }) => place === "respirometer" && quantity === "S_O");
  const newestFirst = [...record.respirograms.values()].reverse();
  const stBOD = newestFirst.find((each) => each.kind === "sample" && each.stBOD !== null)?.stBOD;
  const inhibition = newestFirst.find((each) => each.inhibition)?.inhibition;
  return (
    <>
      <SensorValues sensors={probes} scene={scene} />
      {typeof stBOD === "number" && <Value label="short-term BOD" unit="mg/l" tone="normal" value={figure(stBOD)} />}
      {inhibition && <Value label="inhibition" unit="%" tone="normal" value={String(Math.round(inhibition.slope))} />}
    </>
  );
}
