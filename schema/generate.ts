// To renew plant.schema.json: npx tsx schema/generate.ts && npx biome format --write schema
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { z } from "zod";
import { plantSchema, sensorsSchema } from "../src/plant/schema.ts";

/** The plant file's shape, for editors. Units and names are checked only when the file is loaded. */
export function plantJsonSchema(): object {
  const whole = plantSchema(new Map()).extend({ sensors: sensorsSchema.shape.sensors });
  const schema = z.toJSONSchema(whole, { io: "input", target: "draft-7" });
  return { title: "sludgetwin plant file", ...JSON.parse(JSON.stringify(schema), asEditorsRead) };
}

/** sludgetwin reads every scalar as text, while an editor sees numbers and booleans. */
function asEditorsRead(key: string, node: Record<string, unknown>): unknown {
  if (key === "default") return undefined;
  if (node?.type !== "string" || node.enum || key === "propertyNames") return node;
  if (node.const !== undefined) return { enum: [Number(node.const), node.const] };
  return { ...node, type: ["string", "number", "boolean"] };
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync(new URL("plant.schema.json", import.meta.url), `${JSON.stringify(plantJsonSchema(), null, 2)}\n`);
