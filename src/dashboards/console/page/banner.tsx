import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { StatusEvent } from "../../../plant/events.ts";
import type { Link } from "./connection.ts";
import type { LocalTime } from "./local-time.ts";
import type { Alert } from "./plant-record.ts";
import { Sign, type Tone } from "./sign.tsx";
import { STATES, troubleOf } from "./wording.ts";

export interface Verdict {
  tone: Tone;
  sentence: string;
  detail: string;
}

/** The plant's state, from its open alerts with the gravest first. */
export function verdictOn(status: StatusEvent | undefined, open: Alert[], time: LocalTime): Verdict {
  const [gravest, ...others] = open;
  if (gravest) {
    const more =
      others.length === 0 ? "" : ` ${others.length}\u00a0more ${others.length > 1 ? "alerts are" : "alert is"} open.`;
    const detail = `${gravest.severity === "critical" ? "Critical" : "Warning"} since ${time.full(gravest.at)}.${more}`;
    return { tone: gravest.severity, sentence: troubleOf(gravest), detail };
  }
  const state = status?.state ?? "waiting";
  const tone = state === "tracking" ? "normal" : state === "model-only" ? "warning" : "unknown";
  return { tone, sentence: STATES[state], detail: status?.message ?? "" };
}

/** Without a connection, the last verdict must not pass for the present one. */
function seenOver(link: Link, verdict: Verdict | undefined): Verdict {
  if (link === "live" && verdict) return verdict;
  if (link !== "lost") return { tone: "unknown", sentence: "Connecting to the twin.", detail: "" };
  const detail = `Trying again.${verdict ? ` What is shown is out of date. Last known: ${verdict.sentence}` : ""}`;
  return { tone: "warning", sentence: "The connection to the twin is lost.", detail };
}

export function Banner({ link, verdict }: { link: Link; verdict?: Verdict }): JSX.Element {
  const { tone, sentence, detail } = seenOver(link, verdict);
  useEffect(() => {
    document.title = `${sentence} · sludgetwin`;
  }, [sentence]);
  return (
    <div class={`banner ${tone}`} role="status">
      <Sign tone={tone} />
      <div>
        <h1>{sentence}</h1>
        <p>{detail}</p>
      </div>
    </div>
  );
}
