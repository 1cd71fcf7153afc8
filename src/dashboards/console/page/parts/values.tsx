import type { JSX } from "preact";
import { CHARTED_LEAD } from "../../../../history/points.ts";
import type { SensorDetail } from "../../wire.ts";
import { type SensorHealth, sensorHealth } from "../record/sensor-health.ts";
import type { Scene } from "../scene.ts";
import { ageNote, figure, isNamed, quantityName, round, unitLabel } from "../wording.ts";
import { Sign } from "./sign.tsx";

function Value({ label, unit, tone, value, note }: { label: string; unit: string } & SensorHealth): JSX.Element {
  return (
    <p class={`value ${tone}`}>
      <span class="what">{label}</span>
      <span>
        {tone !== "normal" && <Sign tone={tone} />}
        <strong>{value ?? "–"}</strong> {value !== undefined && <small>{unitLabel(unit)}</small>}
      </span>
      {note && value !== undefined && <small class="note">{note}</small>}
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

const ACTIVITIES = { nitrifiers: "respirometer.theta4", heterotrophs: "respirometer.theta1" };

/** The last sample's strength, and each population's activity as a share of its healthy level. */
export function RespirometerValues({ scene: { record, now } }: { scene: Scene }): JSX.Element {
  const sample = [...record.respirograms.values()].findLast(({ kind, stBOD }) => kind === "sample" && stBOD !== null);
  const asOf = (when = now): Pick<SensorHealth, "tone" | "note"> => {
    const note = ageNote(when, now);
    return { tone: note ? "unknown" : "normal", note };
  };
  return (
    <>
      <Value
        label="short-term BOD"
        unit="mg/l"
        value={sample && figure(Number(sample.stBOD))}
        {...asOf(sample?.when)}
      />
      {Object.entries(ACTIVITIES).map(([label, parameter]) => {
        const { value = 0, healthy, identifiable, when } = record.estimates.get(parameter) ?? {};
        const share = healthy && identifiable ? String(Math.round((100 * value) / healthy)) : undefined;
        return <Value key={label} label={label} unit="% active" value={share} {...asOf(when)} />;
      })}
    </>
  );
}
