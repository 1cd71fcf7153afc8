import { DAY, HOUR, localTime, MINUTE } from "../../plant/time.ts";
import { finding, type Verdict } from "../life-cycle.ts";
import { figure, percent, type Rule } from "../rule.ts";
import { INFLUENT } from "./adviser.ts";

/** A valve that passes less than this share of the influent is shut. */
const SEEPAGE = 0.03;
const WARNING_TIME = 2 * HOUR;
const ALL_BUT_FULL = 0.97;

/** Only the flow that the plant cannot take, or a toxic one, has to go round it. */
export const needlessBypass: Rule = ({ headworks }, { model, firing }) => {
  if (headworks?.bypassed === undefined) return [];
  const { flow, bypassed } = headworks;
  const excess = Math.max(0, flow - (model.plant.protection?.hydraulicCapacity ?? Number.POSITIVE_INFINITY));
  const isOpen = bypassed - excess > (excess > 0 ? 5 : 1) * SEEPAGE * flow;
  const verdict: Verdict = {
    kind: "bypass",
    subject: "bypass",
    finding: finding(isOpen && !firing("bypass", INFLUENT), !isOpen),
    severity: "critical",
    message: `The bypass sends ${percent(bypassed / flow)} of the influent to the river untreated, and the twin sees no need for it. Close it.`,
    allClear: "The bypass is closed.",
    onDelay: 30 * MINUTE,
    offDelay: 0,
  };
  return [verdict];
};

export const fillingBasin: Rule = ({ headworks, time }, { model }) => {
  const { protection, timezone } = model.plant;
  if (!headworks?.basin || !protection?.calamityBasin) return [];
  const { volume, rise } = headworks.basin;
  const room = protection.calamityBasin - volume;
  const isFull = volume > ALL_BUT_FULL * protection.calamityBasin;
  const isFilling = rise > SEEPAGE * headworks.flow;
  const left = isFull ? 0 : isFilling ? (room / rise) * DAY : Number.POSITIVE_INFINITY;
  const when = isFull
    ? "is full"
    : `has ${figure(room)} m3 of room, and will be full at ${localTime(time + Math.min(left, DAY), timezone)}`;
  const verdict: Verdict = {
    kind: "bypass",
    subject: "basin",
    finding: finding(left < WARNING_TIME, left > 2 * WARNING_TIME),
    severity: "warning",
    message: `The calamity basin ${when}. What it cannot take goes to the tanks: stop the source, or choose another action.`,
    allClear: "The calamity basin is no longer about to fill.",
    onDelay: 0,
    offDelay: 30 * MINUTE,
  };
  return [verdict];
};
