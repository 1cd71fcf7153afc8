import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Card, Section } from "../charts/card.tsx";
import { Chart } from "../charts/chart.tsx";
import type { Layer } from "../charts/marks.ts";
import { OrderForm } from "../parts/order-form.tsx";
import type { Timed } from "../record/plant-record.ts";
import { line } from "../record/traces.ts";
import type { Scene } from "../scene.ts";
import { figure } from "../wording.ts";

type Respirogram = Timed<"respirogram">;

const OVERLAID = 12;
const KINDS = { calibration: "Calibrations", sample: "Wastewater samples" } as const;
const STRUCTURES = { "double-monod": "Double Monod", "single-monod": "Single Monod", unusable: "Unusable" };
const MARKS = { measured: "oxygen, mg/l", estimate: "fit", faint: "others listed" };

export function Respirograms({ scene }: { scene: Scene }): JSX.Element {
  const { record, act } = scene;
  return (
    <>
      <div class="pair">
        {Object.entries(KINDS).map(([kind, title]) => {
          const all = [...record.respirograms.values()].filter((each) => each.kind === kind).reverse();
          return (
            <Section key={kind} title={title} marks={MARKS}>
              {all.length > 0 ? <Overlay all={all} scene={scene} /> : <p class="card none">None yet.</p>}
            </Section>
          );
        })}
      </div>
      {act && (
        <OrderForm
          act={act}
          label="Record that the respirometer has fresh sludge"
          order={() => ({ action: "renew-sludge" })}
          sent="Noted in the journal."
        />
      )}
    </>
  );
}

const shown = (value: number | null | undefined): string => (typeof value === "number" ? figure(value) : "–");

type Column = [title: string, read: (respirogram: Respirogram) => number | null | undefined];

const COLUMNS: Record<Respirogram["kind"], Column[]> = {
  calibration: [
    ["θ1, mg/l/min", ({ theta1 }) => theta1],
    ["θ4, mg/l/min", ({ theta4 }) => theta4],
    ["Slope lost, %", ({ inhibition }) => inhibition?.slope],
  ],
  sample: [
    ["Peak, mg/l", ({ peak }) => peak?.height],
    ["stBOD, mg/l", ({ stBOD }) => stBOD],
  ],
};

/** The newest come first in `all`. */
function Overlay({ all, scene: { time } }: { all: Respirogram[]; scene: Scene }): JSX.Element {
  const [picked, setPicked] = useState<string | undefined>(undefined);
  const [length, setLength] = useState(OVERLAID);
  const listed = all.slice(0, length);
  const chosen = listed.find(({ injected }) => injected === picked) ?? listed[0];
  const { curve, structure, fault, kind, mu_max_A, mu_max_H, kLa } = chosen;
  const layers: Layer[] = [
    ...listed
      .filter((each) => each !== chosen)
      .map(({ curve }): Layer => ({ mark: "faint", trace: line(curve.minutes, curve.measured) })),
    { mark: "measured", trace: line(curve.minutes, curve.measured) },
    { mark: "estimate", trace: line(curve.minutes.slice(0, curve.fitted.length), curve.fitted) },
  ];
  const minutes = listed.flatMap((each) => each.curve.minutes);
  const rates = Object.entries({ μmaxH: mu_max_H, μmaxA: mu_max_A }).map(
    ([name, rate]) => rate !== null && `${name} ${figure(rate)} 1/d`,
  );
  const [headline, meaning] =
    kind === "sample" ? [chosen.stBOD, "short-term BOD"] : [chosen.peak?.height ?? null, "peak"];
  const remarks = [fault, headline !== null && meaning, ...rates, kLa !== null && `kLa ${figure(kLa)} 1/min`];
  const injected = time.full(Date.parse(chosen.injected));
  return (
    <div class="overlay">
      <Card
        title={injected}
        subtitle={STRUCTURES[structure]}
        value={headline === null ? undefined : figure(headline)}
        unit="mg/l"
        remarks={remarks}
      >
        <Chart
          label={`Oxygen after each ${kind}`}
          layers={layers}
          from={Math.min(0, ...minutes)}
          to={Math.max(1, ...minutes)}
          tight
        />
      </Card>
      <div class="card listed">
        <table>
          <thead>
            <tr>
              <th>Injected</th>
              <th>Structure</th>
              {COLUMNS[kind].map(([title]) => (
                <th key={title} class="number">
                  {title}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {listed.map((each) => (
              <tr key={each.injected} class={each === chosen ? "chosen" : ""}>
                <th scope="row">
                  <button
                    type="button"
                    class="plain"
                    aria-pressed={each === chosen}
                    onClick={() => setPicked(each.injected)}
                  >
                    {time.day(Date.parse(each.injected))} {time.clock(Date.parse(each.injected))}
                  </button>
                </th>
                <td>{STRUCTURES[each.structure]}</td>
                {COLUMNS[kind].map(([title, read]) => (
                  <td key={title} class="number">
                    {shown(read(each))}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
        {all.length > length && (
          <button type="button" onClick={() => setLength(length + OVERLAID)}>
            Add earlier ones
          </button>
        )}
      </div>
    </div>
  );
}
