import type { ComponentChildren, JSX } from "preact";

interface CardProps {
  title: string;
  subtitle: string;
  /** Undefined shows a dash. */
  value: string | undefined;
  unit: string;
  note: string;
  children: ComponentChildren;
}

/** A figure over its chart. */
export function Card({ title, subtitle, value, unit, note, children }: CardProps): JSX.Element {
  return (
    <article class="card">
      <h3>
        {title} <span class="muted">{subtitle}</span>
      </h3>
      <p class="readout">
        <span>
          <strong>{value ?? "–"}</strong> {value !== undefined && unit}
        </span>
        <span class="muted">{note}</span>
      </p>
      {children}
    </article>
  );
}

/** A section's heading, with the key to its charts as pairs of a mark and its meaning. */
export function Heading({ title, marks = {} }: { title: string; marks?: Record<string, string> }): JSX.Element {
  return (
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
  );
}
