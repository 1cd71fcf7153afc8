import type { ServiceContext } from "../context.ts";

export async function keepIncidents(_context: ServiceContext): Promise<void> {}
