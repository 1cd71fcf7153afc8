import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { HOUR, MINUTE, SECOND } from "../../../../plant/time.ts";
import type { Scene } from "../scene.ts";
import { span } from "../wording.ts";
import type { Entry } from "./journal.tsx";

/** Plant time for each second. */
const SPEEDS = [MINUTE, 15 * MINUTE, HOUR, 4 * HOUR, 12 * HOUR];
const FRAME = 60;

const GLYPHS = {
  Play: "M7 4l13 8l-13 8z",
  Pause: "M6 4h4v16H6zM14 4h4v16h-4z",
  "Previous event": "M5 5h2.5v14H5zM19 5v14L8 12z",
  "Next event": "M16.5 5H19v14h-2.5zM5 5v14l11-7z",
};

interface TransportProps {
  scene: Scene;
  entries: Entry[];
  onMove(move: (now: number) => number): void;
}

export function Transport({ scene: { now, from, to, time }, entries, onMove }: TransportProps): JSX.Element {
  const [started, setStarted] = useState(false);
  const [speed, setSpeed] = useState(HOUR);
  const playing = started && now < to;
  useEffect(() => {
    if (!playing) return setStarted(false);
    let last = performance.now();
    const timer = setInterval(() => {
      const passed = ((performance.now() - last) / SECOND) * speed;
      last = performance.now();
      onMove((before) => Math.min(before + passed, to));
    }, FRAME);
    return () => clearInterval(timer);
  }, [playing, speed, to]);

  const toggle = (): void => {
    if (now >= to) onMove(() => from);
    setStarted(!playing);
  };
  const button = (name: keyof typeof GLYPHS, onClick: () => void, primary = false): JSX.Element => (
    <button type="button" class={primary ? "primary" : ""} aria-label={name} title={name} onClick={onClick}>
      <svg viewBox="0 0 24 24" aria-hidden="true">
        <path d={GLYPHS[name]} />
      </svg>
    </button>
  );
  const minutes = Math.ceil((to - from) / MINUTE);
  return (
    <section class="card transport" aria-label="Replay">
      <div class="buttons">
        {button("Previous event", () => onMove(() => entries.findLast(({ when }) => when < now)?.when ?? from))}
        {button(playing ? "Pause" : "Play", toggle, true)}
        {button("Next event", () => onMove(() => entries.find(({ when }) => when > now)?.when ?? to))}
      </div>
      <p>
        <span class="muted">Replay of</span> <strong>{time.full(now)}</strong>
      </p>
      <div class="scrubber">
        <div class="events">
          {entries.map(({ when, text }, i) => (
            <span
              key={i}
              title={`${time.full(when)}: ${text}`}
              style={{ left: `${(100 * (when - from)) / (to - from)}%` }}
            />
          ))}
        </div>
        <input
          type="range"
          aria-label="Moment"
          aria-valuetext={time.full(now)}
          max={minutes}
          value={Math.round((now - from) / MINUTE)}
          onInput={({ currentTarget: { value } }) => onMove(() => Math.min(from + Number(value) * MINUTE, to))}
        />
      </div>
      <select aria-label="Speed" value={speed} onChange={({ currentTarget }) => setSpeed(Number(currentTarget.value))}>
        {SPEEDS.map((each) => (
          <option key={each} value={each}>
            {span(each)} a second
          </option>
        ))}
      </select>
    </section>
  );
}
