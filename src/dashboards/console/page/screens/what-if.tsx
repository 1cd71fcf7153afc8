import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { WhatIf, WhatIfAnswer } from "../../../../plant/protection.ts";
import { Card, Section } from "../charts/card.tsx";
import { Chart } from "../charts/chart.tsx";
import { limitLayers } from "../charts/layers.ts";
import { Assumptions, OutcomeCard } from "../parts/outcome.tsx";
import { changeLabel, WhatIfForm } from "../parts/what-if-form.tsx";
import { line } from "../record/traces.ts";
import { plantPath, post } from "../requests.ts";
import type { Scene } from "../scene.ts";
import { capitalised, figure, quantityLabel, round, sensorLabel } from "../wording.ts";

const MARKS = { estimate: "with the change", reference: "without", limit: "limit" };

/** Both ends, since too little oxygen matters as much as too much ammonium. */
const rangeOf = (values: number[]): string => `${figure(Math.min(...values))} to ${figure(Math.max(...values))}`;

interface Trial {
  change?: WhatIf;
  answer?: WhatIfAnswer;
  fault?: string;
  working?: boolean;
}

export function WhatIfScreen({ scene }: { scene: Scene }): JSX.Element {
  const [trial, setTrial] = useState<Trial>({});
  const { change, answer, fault, working = false } = trial;
  const ask = (asked: WhatIf): void => {
    setTrial({ ...trial, working: true });
    post<WhatIfAnswer>(`${plantPath(scene.plant.name)}/what-if`, asked).then(
      (found) => setTrial({ change: asked, answer: found }),
      (error) => setTrial({ fault: error.message }),
    );
  };
  return (
    <div class="what-if">
      <Section title="Try a change">
        <WhatIfForm scene={scene} working={working} onAsk={ask} />
      </Section>
      <div class="column" aria-busy={working}>
        {answer && change ? (
          <Answer {...{ answer, change, scene }} />
        ) : (
          <Section title="What the twin expects">
            <p class="card none" role="alert">
              {fault ?? "The twin runs its model on from the present state, with your change and without."}
            </p>
          </Section>
        )}
      </div>
    </div>
  );
}

function Answer({ answer, change, scene }: { answer: WhatIfAnswer; change: WhatIf; scene: Scene }): JSX.Element {
  const { plant, time } = scene;
  const { quantities, outcomes, assumptions } = answer;
  const at = answer.times.map(Date.parse);
  const [from, to] = [at[0], at[at.length - 1]];
  const ammoniumLimit = quantities.find(({ name }) => name === "effluent.S_NH")?.limit;
  return (
    <>
      <Section title={`What the twin expects from ${time.full(from)}`}>
        {outcomes && (
          <div class="outcomes">
            <OutcomeCard
              title={changeLabel(change)}
              tag="Tried"
              outcome={outcomes.changed}
              ammoniumLimit={ammoniumLimit}
            />
            <OutcomeCard title="No change" outcome={outcomes.unchanged} ammoniumLimit={ammoniumLimit} />
          </div>
        )}
        <Assumptions lines={assumptions} />
      </Section>
      <Section title="Over time" marks={MARKS}>
        <div class="cards">
          {quantities.map(({ name, unit, limit, unchanged, changed }) => {
            const sensor = plant.sensors.find((each) => each.name === name);
            const title = sensor ? name : capitalised(quantityLabel(name));
            const remarks = [`against ${rangeOf(unchanged)} without`, limit !== undefined && `limit ${round(limit)}`];
            return (
              <Card
                key={name}
                {...{ title, unit, remarks }}
                subtitle={sensor ? sensorLabel(sensor) : ""}
                value={rangeOf(changed)}
              >
                <Chart
                  {...{ from, to, time }}
                  label={`${title}, with the change and without`}
                  layers={[
                    { mark: "reference", trace: line(at, unchanged) },
                    { mark: "estimate", trace: line(at, changed) },
                    ...limitLayers(limit, from, to),
                  ]}
                />
              </Card>
            );
          })}
        </div>
      </Section>
    </>
  );
}
