import type { JSX } from "preact";
import { HOUR, SECOND } from "../../../../plant/time.ts";
import type { PlantSummary } from "../../wire.ts";
import { Section } from "../charts/card.tsx";
import { Banner, whenLost, whenStale } from "../parts/banner.tsx";
import { Header } from "../parts/header.tsx";
import { Sign, type Tone } from "../parts/sign.tsx";
import { briefVerdict, type Verdict } from "../record/verdict.ts";
import { useAnswer } from "../requests.ts";
import { linkTo } from "../route.ts";
import { count, span } from "../wording.ts";

const GRAVEST_FIRST: Tone[] = ["critical", "warning", "unknown", "normal"];
const LONGEST_QUIET = 3 * HOUR;

function verdictOf({ status, alarms, newest }: PlantSummary, recording: boolean): Verdict {
  const verdict = briefVerdict(status, alarms);
  const quiet = newest === null || recording ? 0 : Date.now() - Date.parse(newest);
  return quiet > LONGEST_QUIET ? whenStale(verdict, `The twin's last word is ${span(quiet)} old.`) : verdict;
}

function verdictOnAll(verdicts: Verdict[]): Verdict {
  const [{ tone }] = verdicts;
  const among = (...tones: Tone[]): number => verdicts.filter((each) => tones.includes(each.tone)).length;
  const sentences = {
    normal: "Every plant is running normally.",
    unknown: `The state of ${count(among("unknown"), "plant", "plants")} is not known.`,
    abnormal: `${count(among("critical", "warning"), "plant needs", "plants need")} attention.`,
  };
  const sentence = sentences[tone === "normal" || tone === "unknown" ? tone : "abnormal"];
  const detail = `Running normally: ${among("normal")} of ${verdicts.length}.`;
  return { tone, sentence, detail, unseen: verdicts.some(({ unseen }) => unseen) };
}

export function Fleet({ known, recording }: { known: PlantSummary[]; recording: boolean }): JSX.Element {
  const { answer, fault } = useAnswer<{ plants: PlantSummary[] }>("plants", 5 * SECOND);
  const plants = (answer?.plants ?? known)
    .map((plant) => ({ name: plant.name, ...verdictOf(plant, recording) }))
    .sort((a, b) => GRAVEST_FIRST.indexOf(a.tone) - GRAVEST_FIRST.indexOf(b.tone));
  const verdict = fault ? whenLost(verdictOnAll(plants)) : verdictOnAll(plants);
  return (
    <>
      <Header title={verdict.sentence} />
      <main>
        <Banner verdict={verdict} />
        <Section title="Plants">
          <ul class="fleet">
            {plants.map(({ name, tone, sentence, detail }) => (
              <li key={name}>
                <a class={`card facts ${tone}`} href={linkTo(name)}>
                  <Sign tone={tone} />
                  <div>
                    <h3>{name}</h3>
                    <p>{sentence}</p>
                    <p class="remarks">{tone !== "normal" && detail}</p>
                  </div>
                </a>
              </li>
            ))}
          </ul>
        </Section>
      </main>
    </>
  );
}
