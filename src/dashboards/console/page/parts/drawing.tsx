import type { ComponentChildren, JSX } from "preact";
import type { Protection } from "../../../../plant/protection.ts";
import type { Flow } from "../../wire.ts";
import { Section } from "../charts/card.tsx";
import { isDiverting, openAdvice } from "../record/alarms.ts";
import type { Scene } from "../scene.ts";
import { round } from "../wording.ts";
import { EffluentValues, RespirometerValues, SensorValues } from "./values.tsx";

/** A pipe beside the main line, between two of the drawing's units. */
interface Loop {
  from: number;
  to: number;
  label: string;
  /** For a pipe that only protects the sludge: whether it is open or advised. */
  standby?: "called" | "closed";
}

const volumeLabel = (volume: number): string => (volume < 1 ? `${round(1000 * volume)} l` : `${round(volume)} m³`);

function flowLabel(flow: Flow | null): string {
  if (typeof flow !== "number") return flow ?? "";
  return flow < 1000 ? `${volumeLabel(flow)}/d` : `${volumeLabel(Math.round(flow / 24))}/h`;
}

/** The plant as its file lays it out, with the newest values where they are measured. */
export function Drawing({ scene }: { scene: Scene }): JSX.Element {
  const { plant } = scene;
  const { tanks, influent, settler, batch, respirometer } = plant;
  const { sludgeStorage } = plant.protection;
  const values = (...places: string[]): JSX.Element => (
    <SensorValues scene={scene} sensors={plant.sensors.filter(({ place }) => places.includes(place ?? ""))} />
  );
  const units = [
    influent && (
      <Unit key="influent" shape="end" name={batch ? "Feed" : "Influent"} about={flowLabel(constant(influent.flow))}>
        {values("influent")}
      </Unit>
    ),
    respirometer && (
      <Unit key="respirometer" shape="instrument" name="Respirometer" about={volumeLabel(respirometer.volume)}>
        <RespirometerValues scene={scene} />
      </Unit>
    ),
    ...tanks.map(({ name, volume, aerated, feed }, i) => {
      const about = [volumeLabel(volume), feed && `${round(100 * feed)} % of the feed`];
      return (
        <Unit
          key={name}
          shape={aerated ? "tank aerated" : "tank"}
          name={name}
          about={about.filter(Boolean).join(" · ")}
        >
          {aerated && <span class="unseen-text">aerated</span>}
          {values(name, ...(i === 0 ? ["mixed"] : []))}
        </Unit>
      );
    }),
    settler && (
      <Unit
        key="settler"
        shape="settler"
        name="Settler"
        about={sludgeStorage ? `can store ${round(100 * sludgeStorage)} % of the sludge` : ""}
      >
        {values("settler", "underflow")}
      </Unit>
    ),
    influent && (
      <Unit key="effluent" shape="end" name="Effluent">
        {values("effluent", "discharge")}
        <EffluentValues scene={scene} />
      </Unit>
    ),
  ].filter(Boolean);

  const { above, below } = loopsOf(scene, units.length);
  const pipes = (loops: Loop[], side: string): JSX.Element[] =>
    loops.map(({ from, to, label, standby = "" }, i) => (
      <p key={i} class={`loop ${side} ${standby}`} style={{ "--from": from, "--to": to, "--depth": i }}>
        <span>{label}</span>
      </p>
    ));
  return (
    <Section title="Plant" class="drawing">
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it may scroll, which the keyboard must be able to do. */}
      <div class="card" tabIndex={0}>
        <div class="flowsheet" style={{ "--units": units.length, "--above": above.length, "--below": below.length }}>
          <ol>{units}</ol>
          {pipes(above, "above")}
          {pipes(below, "below")}
        </div>
      </div>
    </Section>
  );
}

const constant = (flow: Flow | null): number | null => (typeof flow === "number" ? flow : null);

function loopsOf(scene: Scene, units: number): { above: Loop[]; below: Loop[] } {
  const { plant, record } = scene;
  const { tanks, recycles, influent, respirometer, settler, protection } = plant;
  const first = [influent, respirometer].filter(Boolean).length;
  const place = (tank: string): number => first + tanks.findIndex(({ name }) => name === tank);
  const below: Loop[] = recycles
    .map(({ from, to, flow }) => ({ from: place(to), to: place(from), label: `recycle ${flowLabel(flow)}` }))
    .sort((a, b) => a.to - a.from - (b.to - b.from));
  if (settler)
    below.push({ from: first, to: first + tanks.length, label: `return sludge ${flowLabel(settler.return)}` });

  const advised = openAdvice(record)?.advised;
  const standby = (way: Protection, to: number, label: string): Loop => {
    const state = isDiverting(scene, way) ? "open" : way === advised ? "advised" : undefined;
    return { from: 0, to, label: state ? `${label}: ${state}` : label, standby: state ? "called" : "closed" };
  };
  const { calamityBasin, bypass } = protection;
  const above = [
    ...(calamityBasin ? [standby("calamity-basin", first, `basin ${volumeLabel(calamityBasin)}`)] : []),
    ...(bypass ? [standby("bypass", units - 1, "bypass")] : []),
  ];
  return { above, below };
}

interface UnitProps {
  shape: string;
  name: string;
  about?: string;
  children: ComponentChildren;
}

function Unit({ shape, name, about, children }: UnitProps): JSX.Element {
  return (
    <li class={`unit ${shape}`}>
      <h3>{name}</h3>
      <p class="about">{about}</p>
      {children}
    </li>
  );
}
