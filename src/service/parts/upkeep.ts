import type { ServiceContext } from "../context.ts";

export type UpkeepSettings = object;

export async function keepUp(_context: ServiceContext, _settings: UpkeepSettings): Promise<void> {}
