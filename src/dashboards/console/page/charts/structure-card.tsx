import type { JSX } from "preact";
import type { Scene } from "../scene.ts";

/** A lane for each rival model, filled while it was the one selected. */
export function StructureCard({ scene: { record, time, from, to, now } }: { scene: Scene }): JSX.Element {
  const changes = [...record.structures.values()];
  const newest = changes[changes.length - 1];
  const share = (at: number): number => (100 * (Math.min(Math.max(at, from), to) - from)) / (to - from);
  const spells = changes.map(({ selected, when }, i) => ({ selected, when, until: changes[i + 1]?.when ?? now }));
  return (
    <article class="card structure">
      <h3>
        {newest.selected} <span class="muted">fits the readings best, since {time.full(newest.when)}</span>
      </h3>
      <table>
        <thead>
          <tr>
            <th>Model</th>
            <th class="ends">
              <span>{time.full(from)}</span> <span>{time.full(to)}</span>
            </th>
            <th class="number">Evidence</th>
          </tr>
        </thead>
        <tbody>
          {Object.entries(newest.evidence).map(([name, evidence]) => (
            <tr key={name}>
              <th scope="row">{name}</th>
              <td class="lane">
                <div>
                  {spells
                    .filter(({ selected, when, until }) => selected === name && until >= from && when <= to)
                    .map(({ when, until }) => (
                      <span
                        key={when}
                        role="img"
                        aria-label={`Selected from ${time.full(when)} to ${time.full(until)}`}
                        style={{ left: `${share(when)}%`, width: `${share(until) - share(when)}%` }}
                      />
                    ))}
                </div>
              </td>
              <td class="number">{evidence}</td>
            </tr>
          ))}
        </tbody>
      </table>
      <p class="remarks">The evidence is the log-likelihood against the best, at the last change.</p>
    </article>
  );
}
