import type { JSX } from "preact";
import type { Verdict } from "../record/verdict.ts";
import { Sign } from "./sign.tsx";

export const CONNECTING: Verdict = { tone: "unknown", sentence: "Connecting to the twin.", detail: "" };

/** Without a connection, the last verdict must not pass for the present one. */
export function whenLost(last?: Verdict): Verdict {
  const detail = `Trying again.${last ? ` What is shown is out of date. Last known: ${last.sentence}` : ""}`;
  return { tone: "warning", sentence: "The connection to the twin is lost.", detail };
}

/** Old data cannot show that all is well, but an alarm stands. */
export function whenStale(last: Verdict, reason: string): Verdict {
  if (last.tone === "warning" || last.tone === "critical") return { ...last, detail: `${last.detail} ${reason}` };
  return { tone: "unknown", sentence: reason, detail: `What is shown is out of date. Last known: ${last.sentence}` };
}

export function Banner({ verdict, slim }: { verdict: Verdict; slim?: boolean }): JSX.Element {
  const { tone, sentence, detail, remedy, unseen } = verdict;
  return (
    <div class={`banner ${tone} ${unseen ? "unseen" : ""} ${slim ? "slim" : ""}`} role="status">
      <Sign tone={tone} />
      <div>
        <h1>{sentence}</h1>
        <p>{detail}</p>
      </div>
      {remedy && (
        <p class="remedy">
          <span>What to do</span> <strong>{remedy}</strong>
        </p>
      )}
    </div>
  );
}
