import { z } from "zod";
import { quantity } from "./fields.ts";
import { KINDS } from "./units.ts";

const delay = quantity(KINDS.duration, "not negative");
const share = quantity(KINDS.number).refine((value) => value < 1, "must be less than 100 %.");

/** What is left out is the rule's own choice, which may depend on the evidence. */
const handling = {
  severity: z.enum(["warning", "critical"]).optional(),
  onDelay: delay.optional(),
  offDelay: delay.optional(),
};

/** The deadband is a share of the threshold. Durations are in days. */
export const alarmsSchema = z.strictObject({
  toxicity: z.strictObject({ ...handling, loss: share.default(0.2), deadband: share.default(0.2) }).prefault({}),
  aeration: z.strictObject({ ...handling, loss: share.default(0.2), deadband: share.default(0.4) }).prefault({}),
  effluent: z.strictObject({ ...handling, deadband: share.default(0.15) }).prefault({}),
  bypass: z.strictObject(handling).prefault({}),
  sensor: z.strictObject(handling).prefault({}),
  acclimatisation: z.strictObject(handling).prefault({}),
  remindAfter: quantity(KINDS.duration).default(30 / 1440),
});

export type AlarmSettings = z.output<typeof alarmsSchema>;
