import { InputError } from "../../plant/input-error.ts";
import {
  PROTECTIONS,
  type Protection,
  type ProtectiveOption,
  type WhatIf,
  type WhatIfAnswer,
} from "../../plant/protection.ts";
import { DAY, HOUR, isoTime, MINUTE } from "../../plant/time.ts";
import { fromInternal } from "../../plant/units.ts";
import { Outlook, type OutlookState } from "../forecast/outlook.ts";
import { InputRecord } from "../reactor/input-record.ts";
import type { Reactor } from "../reactor/reactor.ts";
import type { TrackerState } from "../reactor/tracker.ts";
import type { Plan } from "./levers.ts";
import { type Judged, judge, peakOf, remembered } from "./outcome.ts";
import { Rehearsal, type Scene } from "./rehearsal.ts";
import { StandIn, toxicComponent } from "./stand-in.ts";
import { strengthFor, type ToxicLoad } from "./toxic-load.ts";

export interface Options {
  /** In mg N/l. */
  ammoniumLimit: number;
  options: (ProtectiveOption & Judged)[];
  /** The influent's flow, in m3/d. */
  flow: number;
}

/** In mg N/l, for a plant file that sets none. */
const USUAL_LIMIT = 4;
const QUARTER = 15 * MINUTE;

/** Answers what would happen from the twin's present state. It changes nothing of that state. Its runs throw SolverError. */
export class Foresight {
  private readonly reactor: Reactor;
  private readonly tracker: TrackerState;
  private readonly outlook: OutlookState;
  private compiled: StandIn | undefined;

  constructor(reactor: Reactor, tracker: TrackerState, outlook: OutlookState) {
    this.reactor = reactor;
    this.tracker = tracker;
    this.outlook = outlook;
  }

  /** False until the twin has found its start. */
  get isReady(): boolean {
    return this.tracker.horizon !== null;
  }

  get protections(): Protection[] {
    const { calamityBasin, sludgeStorage, bypass } = this.reactor.model.plant.protection ?? {};
    const has = { "calamity-basin": calamityBasin, "sludge-storage": sludgeStorage, bypass, none: true };
    return PROTECTIONS.filter((protection) => has[protection]);
  }

  /** The influent's strength that would have taken this share of the nitrifiers' activity in the tanks by now. */
  strengthBehind(loss: number, since: number, now: number): number {
    const rehearsal = this.rehearsal(now, true);
    const unit = { since, until: now, strength: { nitrifiers: 1, heterotrophs: 0 } };
    const [present] = rehearsal.run(rehearsal.loaded(unit));
    const reached = present.value(`mixed.${toxicComponent("nitrifiers")}`);
    return reached > 1e-3 ? strengthFor(this.reactor.model, "nitrifiers", loss) / reached : 0;
  }

  /** Each of the plant's protective actions, taken now and kept up until the load ends. Undefined for a model without ammonium. */
  options(load: ToxicLoad, now: number): Options | undefined {
    const { standIn, reactor } = this;
    if (!standIn.ammonium) return undefined;
    const rehearsal = this.rehearsal(now, true);
    const loaded = rehearsal.loaded(load);
    const over = Math.max(now, load.until);
    const undisturbed = remembered(rehearsal.run(rehearsal.loaded()));
    // A limit that the plant would pass in any case cannot tell the actions apart.
    const stated = reactor.limited.find(({ name }) => name === standIn.ammonium)?.limit ?? USUAL_LIMIT;
    const ammoniumLimit = Math.max(
      stated,
      Number((1.2 * peakOf(standIn, rehearsal.run(rehearsal.loaded()), over)).toPrecision(2)),
    );
    const run = (divert: Protection, from: number): Iterable<Scene> =>
      rehearsal.run(loaded, load, { divert, from, until: over });

    const outcomes = this.protections.map((action) => ({
      action,
      ...judge(standIn, run(action, now), undisturbed, over),
    }));
    const isNeeded = outcomes[outcomes.length - 1].peakAmmonium > ammoniumLimit;
    const options = outcomes.map((outcome) => {
      if (!isNeeded || outcome.peakAmmonium > ammoniumLimit) return { ...outcome, actBy: null };
      let [inTime, tooLate] = [0, Math.ceil((over - now) / QUARTER)];
      while (tooLate - inTime > 1) {
        const delay = Math.ceil((3 * inTime + tooLate) / 4);
        if (peakOf(standIn, run(outcome.action, now + delay * QUARTER), over, ammoniumLimit) > ammoniumLimit)
          tooLate = delay;
        else inTime = delay;
      }
      return { ...outcome, actBy: isoTime(now + inTime * QUARTER) };
    });
    return { ammoniumLimit, options, flow: undisturbed(0).value("effluent.flow") };
  }

  whatIf(change: WhatIf, now: number, load?: ToxicLoad): Omit<WhatIfAnswer, "assumptions"> {
    const { standIn, reactor } = this;
    const { hours, air = 1, flow = 1, divert } = change;
    if (divert && !this.protections.includes(divert))
      throw new InputError(`This plant has no ${divert.replace("-", " ")}. Add it under protection in the plant file.`);
    if (air !== 1 && standIn.system.slotOf("air_supply") < 0)
      throw new InputError("The air cannot be changed: the plant file gives no tank a kLa or an airflow.");
    if (flow !== 1 && reactor.model.plant.influent?.flow === undefined)
      throw new InputError("The flow cannot be changed: the plant file gives no influent.flow.");

    const rehearsal = this.rehearsal(now, load !== undefined);
    const loaded = rehearsal.loaded(load);
    const idle: Plan = { from: now, until: now + Math.round(hours * HOUR) };
    const over = Math.max(idle.until, load?.until ?? now);
    const plans = [idle, { ...idle, air, flow, divert }];
    const length = Math.min(2 * DAY, over - now + DAY) / QUARTER + Math.max(0, over - now - DAY) / (2 * HOUR) + 1;
    const [unchanged, changed] = plans.map((plan) => {
      const scene = remembered(rehearsal.run(loaded, load, plan));
      return Array.from({ length }, (_, i) => scene(i));
    });
    const undisturbed = remembered(rehearsal.run(rehearsal.loaded()));
    const [before, after] = plans.map((plan) => {
      const { harm: _, ...outcome } = judge(standIn, rehearsal.run(loaded, load, plan), undisturbed, over);
      return outcome;
    });
    return {
      times: unchanged.map(({ time }) => isoTime(time)),
      quantities: standIn.shown.map(({ name, unit }) => {
        const shown = (value: number): number => Number(fromInternal(value, unit).toPrecision(4));
        const course = (scenes: Scene[]): number[] => scenes.map(({ value }) => shown(value(name)));
        const limit = reactor.limited.find((limited) => limited.name === name)?.limit;
        return {
          name,
          unit: unit.text,
          ...(limit !== undefined && { limit: shown(limit) }),
          unchanged: course(unchanged),
          changed: course(changed),
        };
      }),
      ...(standIn.ammonium && { outcomes: { unchanged: before, changed: after } }),
    };
  }

  /** Compiled only when it is first needed: most plants never need it. */
  private get standIn(): StandIn {
    this.compiled ??= new StandIn(this.reactor);
    return this.compiled;
  }

  private rehearsal(now: number, poisoned: boolean): Rehearsal {
    const { reactor, tracker } = this;
    if (!tracker.horizon) throw new InputError("The twin has not found its starting state yet.");
    const inputs = new InputRecord(reactor.flowsheet, tracker.inputs);
    const outlook = new Outlook(reactor, inputs, { ...this.outlook, patterns: { ...this.outlook.patterns } });
    const present = { now, x: tracker.horizon.now.mean, usual: tracker.usual, past: inputs.programme(), outlook };
    return new Rehearsal(reactor, this.standIn, present, poisoned);
  }
}
