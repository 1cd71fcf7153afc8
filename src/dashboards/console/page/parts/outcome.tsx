import type { ComponentChildren, JSX } from "preact";
import type { Outcome } from "../../../../plant/protection.ts";
import { DAY, HOUR } from "../../../../plant/time.ts";
import { figure, round, span } from "../wording.ts";
import { Sign } from "./sign.tsx";

interface OutcomeProps {
  title: string;
  /** Marks it out from those beside it. */
  tag?: string;
  outcome: Outcome;
  ammoniumLimit?: number;
  children?: ComponentChildren;
}

const kilograms = (mass: number): string => (mass < 0.05 ? "none" : `${round(mass)} kg`);

/** One course of action. Its rows line up with those of the others. */
export function OutcomeCard({ title, tag, outcome, ammoniumLimit, children }: OutcomeProps): JSX.Element {
  const { peakAmmonium, untreatedCod, untreatedNitrogen, daysToRecover, basinHours } = outcome;
  const over = ammoniumLimit !== undefined && peakAmmonium > ammoniumLimit;
  const recovery = daysToRecover === null ? "not in sight" : daysToRecover ? span(daysToRecover * DAY) : "at once";
  return (
    <article class={tag ? "card outcome marked" : "card outcome"}>
      <h3>
        {title} {tag && <span class="tag">{tag}</span>}
      </h3>
      <p class="readout">
        <strong>{figure(peakAmmonium)}</strong> mg N/l
      </p>
      <p class={over ? "remarks over" : "remarks"}>
        {over && <Sign tone="warning" />}
        Peak ammonium{ammoniumLimit !== undefined && `, ${over ? "over" : "under"} ${round(ammoniumLimit)}`}
      </p>
      <dl>
        <dt>Untreated COD</dt>
        <dd>{kilograms(untreatedCod)}</dd>
        <dt>Untreated N</dt>
        <dd>{kilograms(untreatedNitrogen)}</dd>
        <dt>Recovery</dt>
        <dd>{recovery}</dd>
        {children}
        {basinHours !== null && (
          <>
            <dt>Basin full in</dt>
            <dd>{span(basinHours * HOUR)}</dd>
          </>
        )}
      </dl>
    </article>
  );
}

export function Assumptions({ lines, children }: { lines: string[]; children?: ComponentChildren }): JSX.Element {
  return (
    <details class="assumptions">
      <summary>What this assumes</summary>
      {lines.map((line) => (
        <p key={line}>{line}</p>
      ))}
      {children}
    </details>
  );
}
