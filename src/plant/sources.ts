import { z } from "zod";

/** What all of a plant's MQTT sensors share. */
export const mqttSchema = z.strictObject({});
