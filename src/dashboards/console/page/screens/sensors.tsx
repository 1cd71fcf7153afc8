import type { JSX } from "preact";
import { MINUTE } from "../../../../plant/time.ts";
import type { SensorDetail } from "../../wire.ts";
import { Section } from "../charts/card.tsx";
import { PROBE_LEAD } from "../charts/probe-card.tsx";
import { Rejections } from "../parts/rejections.tsx";
import { Sign } from "../parts/sign.tsx";
import { sensorHealth } from "../record/sensor-health.ts";
import type { Scene } from "../scene.ts";
import { capitalised, figure, sensorLabel, span, unitLabel } from "../wording.ts";

export function Sensors({ scene }: { scene: Scene }): JSX.Element {
  return (
    <>
      <Section title="Sensors">
        <div class="card listed">
          <table class="stacking">
            <thead>
              <tr>
                <th>Sensor</th>
                <th>Health</th>
                <th class="number">Reading</th>
                <th class="number">Modelled</th>
                <th class="number">Heard at</th>
                <th class="number">Forecast score, {span(PROBE_LEAD * MINUTE)}</th>
              </tr>
            </thead>
            <tbody>
              {scene.plant.sensors.map((sensor) => (
                <SensorRow key={sensor.name} sensor={sensor} scene={scene} />
              ))}
            </tbody>
          </table>
        </div>
        <p class="footnote">
          The score is the forecast's recent error over that of assuming no change. Under 1, the forecast helps.
        </p>
      </Section>
      <Rejections scene={scene} />
    </>
  );
}

function SensorRow({ sensor, scene }: { sensor: SensorDetail; scene: Scene }): JSX.Element {
  const { record, time } = scene;
  const { name, unit } = sensor;
  const { tone, value, note, message } = sensorHealth(sensor, scene);
  const [reading, fit] = [record.readings.get(name), record.fits.get(name)];
  const score = record.forecast(name, PROBE_LEAD).at(-1)?.score;
  return (
    <tr>
      <th scope="row">
        {name} <span class="muted">{sensorLabel(sensor)}</span>
      </th>
      <td class={`health ${tone}`}>
        <span>
          <Sign tone={tone} /> {message ?? (tone === "normal" ? "Good" : capitalised(note ?? ""))}
        </span>
      </td>
      <td class="number" data-label="Reading">
        {value && `${value} ${unitLabel(unit)}`}
      </td>
      <td class="number" data-label="Modelled">
        {fit && `${figure(fit.modelled)} ${unitLabel(unit)}`}
      </td>
      <td class="number" data-label="Heard at">
        {reading && time.full(reading.time)}
      </td>
      <td class="number" data-label="Forecast score">
        {score !== undefined && `${score.toFixed(2)}, ${score < 1 ? "helps" : "no help"}`}
      </td>
    </tr>
  );
}
