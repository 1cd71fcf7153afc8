import { z } from "zod";

export const planningSchema = z.strictObject({});
