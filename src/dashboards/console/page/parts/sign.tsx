import type { JSX } from "preact";

/** Each has its own outline, so that none depends on its colour. */
const SHAPES = {
  normal: "M12 2a10 10 0 1 0 0 20a10 10 0 0 0 0-20M7.5 12.5l3 3l6-7",
  unknown: "M12 2a10 10 0 1 0 0 20a10 10 0 0 0 0-20M12 7v5l3 2",
  warning: "M12 3l10 18H2zM12 10v4M12 17.5v.01",
  critical: "M8 2h8l6 6v8l-6 6H8l-6-6V8zM12 7v6M12 17v.01",
};

export type Tone = keyof typeof SHAPES;

export function Sign({ tone }: { tone: Tone }): JSX.Element {
  return (
    <svg class="sign" viewBox="0 0 24 24" aria-hidden="true">
      <path d={SHAPES[tone]} />
    </svg>
  );
}
