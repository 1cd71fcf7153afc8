import type { JSX } from "preact";
import type { PlantSummary, Session } from "../wire.ts";
import { useLivePlant } from "./live-plant.ts";
import { Banner, CONNECTING, whenLost } from "./parts/banner.tsx";
import { Header } from "./parts/header.tsx";
import { PlantScreen } from "./plant-screen.tsx";
import type { Verdict } from "./record/verdict.ts";
import { useAnswer } from "./requests.ts";
import type { Route } from "./route.ts";
import { useRoute } from "./route.ts";
import { Fleet } from "./screens/fleet.tsx";

export function App(): JSX.Element {
  const route = useRoute();
  const { answer: session } = useAnswer<Session>("session");
  const { answer, fault } = useAnswer<{ plants: PlantSummary[] }>("plants");
  if (!session || !answer) return <Notice verdict={fault ? whenLost() : CONNECTING} />;

  const names = answer.plants.map(({ name }) => name);
  const name = route.plant ?? (names.length === 1 ? names[0] : undefined);
  if (name === undefined) return <Fleet known={answer.plants} recording={session.recording} />;
  if (names.includes(name)) return <Followed key={name} {...{ name, route, session }} />;
  return <Notice verdict={{ tone: "unknown", sentence: `There is no plant ${name}.`, detail: "" }} />;
}

function Followed({ name, route, session }: { name: string; route: Route; session: Session }): JSX.Element {
  const { link, known } = useLivePlant(name);
  if (!known) return <Notice verdict={link === "lost" ? whenLost() : CONNECTING} />;
  return <PlantScreen {...{ ...known, link, route, session }} />;
}

function Notice({ verdict }: { verdict: Verdict }): JSX.Element {
  return (
    <>
      <Header title={verdict.sentence} />
      <main>
        <Banner verdict={verdict} />
      </main>
    </>
  );
}
