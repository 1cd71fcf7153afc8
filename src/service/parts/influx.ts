import type { ServiceContext } from "../context.ts";

export type InfluxSettings = object;

export async function feedInflux(_context: ServiceContext, _settings: InfluxSettings): Promise<void> {}
