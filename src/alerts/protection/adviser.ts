import type { PlantModel } from "../../model/plant-model.ts";
import type { AdviceEvent } from "../../plant/events.ts";
import type { Protection } from "../../plant/protection.ts";
import { HOUR, isoTime, MINUTE } from "../../plant/time.ts";
import type { Foresight, Options } from "../../twin/foresight/foresight.ts";
import { POPULATIONS, strengthFor } from "../../twin/foresight/toxic-load.ts";
import { numericalFault } from "../../twin/numerical-fault.ts";
import { finding, type Verdict } from "../life-cycle.ts";
import { figure, type RuleContext } from "../rule.ts";
import type { Evidence, Source } from "../toxicity/evidence.ts";
import type { ToxicityState } from "../toxicity/incident.ts";
import { adviceText, choose, orderFor, protectionAssumptions } from "./advice.ts";
import { assumptionsOf, endOf, type InferredLoad, inferLoad } from "./load.ts";

export interface AdviserState {
  /** The load of the open toxicity alert. It is kept after it has ended, for what is still in the tanks. */
  load: InferredLoad | null;
  isOver: boolean;
  /** Null when it is due. */
  advised: {
    time: number;
    action: Protection;
    isNeeded: boolean;
    isEnough: boolean;
    text: string;
    flow: number;
  } | null;
}

export const newAdviserState = (): AdviserState => ({ load: null, isOver: false, advised: null });

export const INFLUENT = "influent";

/** A little under an hour, so that hourly calibrations each renew it. */
const ADVICE_LASTS = 50 * MINUTE;
/** The loss that the tanks may take while the basin is emptied into them. */
const BEARABLE = 0.1;

/** Follows a toxic load from its first evidence until it is safe to return, and advises what to do about it. */
export class Adviser {
  private readonly model: PlantModel;
  private readonly state: AdviserState;

  constructor(model: PlantModel, state: AdviserState) {
    this.model = model;
    this.state = state;
  }

  /** Gives the reason if there is nothing to apply it to. */
  expectLoad(minutes: number, time: number): string | undefined {
    const { state } = this;
    if (!state.load) return "No toxic load is under way.";
    state.load.stated = Math.round(minutes * MINUTE);
    state.load.until = endOf(state.load, time);
    Object.assign(state, { advised: null, isOver: state.isOver && state.load.source === "respirometer" });
    return undefined;
  }

  /** `advice` comes with each new look ahead, and lacks only the alert's id. */
  review(
    toxicity: ToxicityState,
    foresight: Foresight,
    time: number,
    context: RuleContext,
  ): { verdicts: Verdict[]; advice?: Omit<AdviceEvent, "alert"> } {
    const { state, model } = this;
    if (model.plant.influent?.flow === undefined) return { verdicts: [] };
    const isPoisoned = context.firing("toxicity") !== undefined;
    const basis = isPoisoned ? this.basis(toxicity, time) : undefined;
    if (state.load && !basis && !state.isOver) {
      state.isOver = true;
      state.load.until = Math.min(state.load.until, time);
    }
    const isDue =
      basis?.[1].finding === "abnormal" &&
      (state.isOver || !state.advised || (basis[1].time === time && time - state.advised.time >= ADVICE_LASTS));
    const advice = isDue && foresight.isReady ? this.lookAhead(basis, foresight, time) : undefined;
    const verdicts = model.plant.protection ? [this.verdict()] : [];
    if (!isPoisoned && !context.firing("bypass", INFLUENT)) Object.assign(state, newAdviserState());
    return { verdicts, advice };
  }

  /** The evidence that the load goes on. Only the respirometer sees the influent itself, so it has the last word. */
  private basis(
    { evidence: { respirometer, tanks }, sources }: ToxicityState,
    time: number,
  ): [Source, Evidence] | undefined {
    if (respirometer && sources.includes("respirometer"))
      return respirometer.finding === "normal" ? undefined : ["respirometer", respirometer];
    const { load } = this.state;
    return tanks && (!load || time < load.until) ? ["tanks", tanks] : undefined;
  }

  private lookAhead(
    basis: [Source, Evidence],
    foresight: Foresight,
    time: number,
  ): Omit<AdviceEvent, "alert"> | undefined {
    const { state, model } = this;
    const { plant } = model;
    let options: Options | undefined;
    numericalFault(() => {
      state.load = inferLoad(model, foresight, basis, time, state.isOver ? null : state.load);
      if (plant.protection) options = foresight.options(state.load, time);
    });
    state.isOver = false;
    if (!options || !state.load) {
      // Table 1 holds without a model.
      const [action] = foresight.protections;
      state.advised = {
        time,
        action,
        isNeeded: true,
        isEnough: true,
        flow: 0,
        text: `${orderFor(action, plant)}. The twin could not work out what each action would do.`,
      };
      return undefined;
    }
    const advised = choose(options, state.advised?.action);
    const isNeeded = options.options[options.options.length - 1].peakAmmonium > options.ammoniumLimit;
    state.advised = {
      time,
      action: advised.action,
      isNeeded,
      isEnough: advised.peakAmmonium <= options.ammoniumLimit,
      flow: options.flow,
      text: adviceText(advised, options, plant, time),
    };
    return {
      type: "advice",
      time: isoTime(time),
      advised: advised.action,
      ammoniumLimit: options.ammoniumLimit,
      options: options.options.map(({ harm: _, ...option }) => option),
      assumptions: [...assumptionsOf(model, state.load), ...protectionAssumptions(plant)],
    };
  }

  private verdict(): Verdict {
    const { advised, isOver, load } = this.state;
    return {
      kind: "bypass",
      subject: INFLUENT,
      finding: finding(!isOver && Boolean(advised?.isNeeded), isOver || !load),
      severity: "critical",
      message: advised?.text ?? "",
      gist: `${advised?.action} ${advised?.isEnough}`,
      allClear: this.allClear(),
      onDelay: 0,
      offDelay: 0,
    };
  }

  private allClear(): string {
    const { model, state } = this;
    const { load, advised } = state;
    if (!load) return "No toxic load is in sight. It is safe to return the influent to the tanks.";
    const safe =
      load.source === "respirometer"
        ? "The respirometer finds the influent harmless again. It is safe to return it to the tanks."
        : `The load was expected to last ${figure((load.until - load.since) / HOUR)} hours, and no instrument watches the influent. Check it, and return it to the tanks if it is clean.`;
    const share = Math.min(1, ...POPULATIONS.map((each) => strengthFor(model, each, BEARABLE) / load.strength[each]));
    const release = `Feed what the basin holds at no more than ${figure((share * Number(advised?.flow)) / 24)} m3/h${load.isAtLeast ? ", and test it first" : ""}.`;
    return model.plant.protection?.calamityBasin && advised?.flow ? `${safe} ${release}` : safe;
  }
}
