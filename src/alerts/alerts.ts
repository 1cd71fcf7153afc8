import { concatMap, type OperatorFunction } from "rxjs";
import type { PlantModel } from "../model/plant-model.ts";
import type { Action } from "../plant/action.ts";
import type { AlarmSettings } from "../plant/alarm-settings.ts";
import type { TwinEvent } from "../plant/events.ts";
import { DAY, isoTime } from "../plant/time.ts";
import type { Assessment } from "../twin/assessment.ts";
import type { Trial } from "../twin/respirometer/respirometer.ts";
import type { Findings } from "../twin/twin.ts";
import { handle, passTime } from "./handling.ts";
import { type Alarms, advanceAlarm, keyOf, type Verdict } from "./life-cycle.ts";
import { acclimatisation, aeration, effluent } from "./process-rules.ts";
import { Adviser, type AdviserState, INFLUENT, newAdviserState } from "./protection/adviser.ts";
import { fillingBasin, needlessBypass } from "./protection/valve-rules.ts";
import { type InstrumentState, instrumentTroubles, newInstrumentState, noteTrial } from "./respirometer-rules.ts";
import { probesIn, type RuleContext } from "./rule.ts";
import { sensorVerdicts, troubleVerdicts } from "./sensor-rules.ts";
import { withHealthyLevel } from "./shown-levels.ts";
import { evidenceInRespirometer, type RespirometerLevels } from "./toxicity/in-respirometer.ts";
import { evidenceInTanks } from "./toxicity/in-tanks.ts";
import { newToxicityState, type ToxicityState, toxicityVerdicts } from "./toxicity/incident.ts";

export interface AlertState extends Pick<RuleContext, "levels" | "progress"> {
  alarms: Alarms;
  respirometer: InstrumentState & { levels: RespirometerLevels };
  toxicity: ToxicityState;
  adviser: AdviserState;
}

export const newAlertState = (): AlertState => ({
  alarms: {},
  levels: {},
  progress: {},
  respirometer: { ...newInstrumentState(), levels: {} },
  toxicity: newToxicityState(),
  adviser: newAdviserState(),
});

/** Passes the twin's events on, and adds the alerts and the advice that its findings call for. */
export function alerts(model: PlantModel, state: AlertState): OperatorFunction<Findings, TwinEvent> {
  return concatMap((findings) => new Review(model, state, findings).events());
}

/** One look at the plant: decide -> advise -> remind. */
class Review {
  private readonly state: AlertState;
  private readonly findings: Findings;
  private readonly context: RuleContext;
  private readonly adviser: Adviser;
  private readonly raised: TwinEvent[] = [];
  private readonly judged = new Set<string>();

  constructor(model: PlantModel, state: AlertState, findings: Findings) {
    if (findings.assessment?.state === "learning") Object.assign(state, { levels: {}, progress: {} });
    const firing: RuleContext["firing"] = (kind, subject) =>
      Object.values(state.alarms).find(
        ({ firing }) => firing?.kind === kind && (subject ?? firing.subject) === firing.subject,
      )?.firing ?? undefined;
    this.state = state;
    this.findings = findings;
    this.context = { model, levels: state.levels, progress: state.progress, firing };
    this.adviser = new Adviser(model, state.adviser);
  }

  events(): TwinEvent[] {
    const { state, context, findings } = this;
    const { time, assessment, trial, action } = findings;
    if (action) this.obey(action);
    if (trial) this.hearRespirometer(trial);
    if (assessment) this.hearTanks(assessment);
    this.decide(toxicityVerdicts(state.toxicity, time, context));
    this.advise();
    if (assessment) this.judgeProcess(assessment);
    this.raised.push(...passTime(state.alarms, time, context.model.plant.alarms.remindAfter * DAY));
    // Tanks without probes run on a model that knows nothing of the load. Their forecast would contradict the advice.
    const isBlind = state.adviser.load !== null && probesIn(context.model).length === 0;
    const passed = findings.events.filter(({ type }) => !(isBlind && type === "forecast"));
    return [...passed.map((event) => withHealthyLevel(event, context.model, state, assessment)), ...this.raised];
  }

  private obey(action: Action): void {
    const { time } = this.findings;
    const outcome = this.outcomeOf(action);
    const refused = typeof outcome === "string" && { refused: outcome };
    this.raised.push({ type: "action", time: isoTime(time), ...action, at: isoTime(action.at), ...refused });
    if (Array.isArray(outcome)) this.raised.push(...outcome);
  }

  private outcomeOf(action: Action): TwinEvent[] | string | undefined {
    const { time } = this.findings;
    if (action.action === "expect-load") return this.adviser.expectLoad(action.minutes, time);
    if (action.action !== "renew-sludge") return handle(this.state.alarms, time, action);
    return this.context.model.plant.respirometer ? undefined : "This plant has no respirometer.";
  }

  private hearRespirometer(trial: Trial): void {
    const { respirometer, toxicity } = this.state;
    const [{ plant }, { time }] = [this.context.model, this.findings];
    noteTrial(respirometer, trial);
    this.decide(troubleVerdicts(instrumentTroubles(plant, respirometer, time), this.context));
    toxicity.evidence.respirometer = evidenceInRespirometer(
      trial,
      time,
      plant,
      respirometer.levels,
      toxicity.evidence.respirometer,
    );
  }

  private hearTanks(assessment: Assessment): void {
    const { context, state } = this;
    const troubles = instrumentTroubles(context.model.plant, state.respirometer, assessment.time);
    this.decide(sensorVerdicts(assessment, context, troubles));
    state.toxicity.evidence.tanks = evidenceInTanks(assessment, context, state.toxicity.evidence.tanks);
  }

  private advise(): void {
    const { context, findings } = this;
    const { verdicts, advice } = this.adviser.review(this.state.toxicity, findings.foresight, findings.time, context);
    this.decide(verdicts);
    const about = context.firing("bypass", INFLUENT) ?? context.firing("toxicity");
    if (advice && about) this.raised.push({ ...advice, alert: about.id });
  }

  private judgeProcess(assessment: Assessment): void {
    for (const rule of [needlessBypass, fillingBasin]) this.decide(rule(assessment, this.context));
    // Only a twin that knows the plant, and is following it, may judge the process.
    if (assessment.state !== "tracking") return;
    for (const rule of [aeration, acclimatisation, effluent]) this.decide(rule(assessment, this.context));
    // A changed plant file can take away the subject of an open alert.
    for (const [key, { listed }] of Object.entries(this.state.alarms))
      if (listed && !this.judged.has(key))
        this.decide([
          { ...listed, finding: "normal", allClear: "The plant file no longer watches this.", onDelay: 0, offDelay: 0 },
        ]);
  }

  private decide(verdicts: Verdict[]): void {
    const { name, alarms } = this.context.model.plant;
    for (const verdict of verdicts) {
      this.judged.add(keyOf(verdict));
      this.raised.push(...advanceAlarm(this.state.alarms, name, this.findings.time, asConfigured(verdict, alarms)));
    }
  }
}

function asConfigured(verdict: Verdict, settings: AlarmSettings): Verdict {
  const { severity = verdict.severity, onDelay, offDelay } = settings[verdict.kind];
  const delay = (days: number | undefined, own: number): number => (days === undefined ? own : Math.round(days * DAY));
  return {
    ...verdict,
    severity,
    onDelay: delay(onDelay, verdict.onDelay),
    offDelay: delay(offDelay, verdict.offDelay),
  };
}
