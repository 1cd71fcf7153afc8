import type { Programme } from "../../model/programme.ts";
import { lineAt } from "../../model/series.ts";
import type { Trajectory } from "../../model/solver/integrator.ts";
import { usualDrive } from "../../model/start.ts";
import { DAY, HOUR, MINUTE } from "../../plant/time.ts";
import type { Outlook } from "../forecast/outlook.ts";
import type { Reactor } from "../reactor/reactor.ts";
import { type Plan, withLevers } from "./levers.ts";
import { SludgeStore } from "./sludge-store.ts";
import { LEVERS, type StandIn, toxicComponent } from "./stand-in.ts";
import { POPULATIONS, type ToxicLoad } from "./toxic-load.ts";

/** Where the twin stands. */
export interface Present {
  now: number;
  x: Float64Array;
  /** Each state's mean over the last days. */
  usual: Float64Array;
  past: Programme;
  outlook: Outlook;
}

/** The plant at one moment of a run. */
export interface Scene {
  time: number;
  /** In internal units, and 0 for what the plant does not have. */
  value(name: string): number;
  /** Since the start, in grams. */
  sent: { untreatedCod: number; untreatedNitrogen: number; effluentCod: number; effluentAmmonium: number };
}

export const FURTHEST = 30 * DAY;
/** Stored sludge goes back once the tanks hold less than this share of either IC50. */
const HARMLESS = 0.25;

function* momentsAfter(now: number): Generator<number> {
  for (let ahead = 0; ahead < FURTHEST; ) {
    ahead += ahead < 2 * DAY ? 15 * MINUTE : 2 * HOUR;
    yield now + ahead;
  }
}

/** Runs the plant ahead of the present, under a toxic load or without one, and under any plan. */
export class Rehearsal {
  readonly now: number;
  private readonly reactor: Reactor;
  private readonly standIn: StandIn;
  private readonly present: Present;
  private readonly future: Programme;
  private readonly start: Float64Array;

  /** With `poisoned`, the load explains the sludge's present slowness, so the run starts from its usual rates. */
  constructor(reactor: Reactor, standIn: StandIn, present: Present, poisoned: boolean) {
    const { system, starter } = standIn;
    this.now = present.now;
    this.reactor = reactor;
    this.standIn = standIn;
    this.present = {
      ...present,
      x: present.x.map((value, i) => (poisoned && reactor.system.states[i].dial ? present.usual[i] : value)),
    };
    this.future = present.outlook.programme(present.now, present.now + FURTHEST);

    // What the twin has no estimate of, because no sensor shows it, is taken from the steady state.
    const trajectory = system.from(starter.dials());
    const take = (): void => {
      for (const [i, { name }] of system.states.entries())
        trajectory.x[i] = this.present.x[reactor.system.slotOf(name)] ?? trajectory.x[i];
    };
    take();
    const { series } = withLevers(this.reactor.model.plant, this.future);
    const isLever = (name: string): boolean => name === LEVERS.toBasin || name === LEVERS.toBypass;
    starter.start(
      trajectory,
      usualDrive(system, (name) => (isLever(name) ? 0 : lineAt(series(name), present.now, true)[0])),
    );
    take();
    this.start = trajectory.x;
  }

  /** The plant as it is now, with the toxicant that the load has brought in so far. */
  loaded(load?: ToxicLoad): Float64Array {
    const { system } = this.standIn;
    if (!load) return this.start;
    const trajectory = system.from(this.start);
    for (const segment of system.timetable.segments(
      withLevers(this.reactor.model.plant, this.present.past, load),
      load.since,
      this.now,
    ))
      system.advance(trajectory, segment);
    const toxic = POPULATIONS.map(toxicComponent);
    return this.start.map((value, i) => (toxic.includes(system.states[i].component ?? "") ? trajectory.x[i] : value));
  }

  /** From the present, for as long as it is read, up to FURTHEST. Throws SolverError. */
  *run(from: Float64Array, load?: ToxicLoad, plan?: Plan): Generator<Scene> {
    const { system, rows, ammonium = "" } = this.standIn;
    const programme = withLevers(this.reactor.model.plant, this.future, load, plan, this.now);
    const trajectory = system.from(from);
    const store = new SludgeStore(
      this.standIn,
      plan?.divert === "sludge-storage" ? this.reactor.model.plant.protection?.sludgeStorage : 0,
    );
    const sent = { untreatedCod: 0, untreatedNitrogen: 0, effluentCod: 0, effluentAmmonium: 0 };
    let segment = system.timetable.opening(programme, this.now);
    const look = (drive = segment.after): Scene["value"] => {
      const { values } = system.observe(trajectory, drive);
      return (name) => values[rows.get(name) ?? -1] ?? 0;
    };
    let value = look();
    yield { time: this.now, value, sent: { ...sent } };

    for (const time of momentsAfter(this.now)) {
      let before = segment.end;
      for (segment of system.timetable.segments(programme, before, time, plan ? [plan.from, plan.until] : [])) {
        const acts = plan !== undefined && before >= plan.from && before < plan.until;
        const isHarmless = POPULATIONS.every((each) => value(`mixed.${toxicComponent(each)}`) < HARMLESS);
        store.keep(trajectory, acts || (store.isInUse && !isHarmless));
        this.setDials(trajectory, before, acts ? (plan.air ?? 1) : 1);
        system.advance(trajectory, segment);
        value = look(segment);
        const [treated, bypassed] = [
          value("effluent.flow"),
          Math.max(0, value("discharge.flow") - value("effluent.flow")),
        ];
        sent.untreatedCod += bypassed * value("influent.COD") * segment.days;
        sent.untreatedNitrogen += bypassed * value("influent.TKN") * segment.days;
        sent.effluentCod += treated * value("effluent.COD") * segment.days;
        sent.effluentAmmonium += treated * value(ammonium) * segment.days;
        before = segment.end;
      }
      yield { time, value, sent: { ...sent } };
    }
  }

  private setDials({ x }: Trajectory, time: number, air: number): void {
    const { x: now, usual, outlook } = this.present;
    for (const [i, { dial }] of this.standIn.system.states.entries()) {
      if (dial?.name === "air_supply") x[i] = this.start[i] * air;
      if (dial?.kind !== "load") continue;
      const slot = this.reactor.system.slotOf(dial.name);
      x[i] = outlook.loadAt(slot, { time: this.now, value: now[slot] }, usual[slot], time);
    }
  }
}
