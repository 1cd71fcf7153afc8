import type { ComponentChildren, JSX } from "preact";
import { unitLabel } from "../wording.ts";
import type { Mark } from "./marks.ts";

interface CardProps {
  title: string;
  subtitle: string;
  /** Undefined shows a dash. */
  value: string | undefined;
  unit: string;
  remarks: (string | false | undefined)[];
  children: ComponentChildren;
}

/** A figure over its chart. */
export function Card({ title, subtitle, value, unit, remarks, children }: CardProps): JSX.Element {
  return (
    <article class="card plotted">
      <h3>
        {title} <span class="muted">{subtitle}</span>
      </h3>
      <p class="readout">
        <strong>{value ?? "–"}</strong> {value !== undefined && unitLabel(unit)}
      </p>
      <p class="remarks">{remarks.filter(Boolean).join(" · ")}</p>
      {children}
    </article>
  );
}

interface SectionProps {
  title: string;
  /** The key to its charts: each mark's meaning. */
  marks?: Partial<Record<Mark, string>>;
  class?: string;
  children: ComponentChildren;
}

export function Section({ title, marks = {}, class: name, children }: SectionProps): JSX.Element {
  return (
    <section class={name} aria-label={title}>
      <div class="heading">
        <h2>{title}</h2>
        <p class="key">
          {Object.entries(marks).map(([mark, meaning]) => (
            <span key={mark} data-mark={mark}>
              {meaning}
            </span>
          ))}
        </p>
      </div>
      {children}
    </section>
  );
}
