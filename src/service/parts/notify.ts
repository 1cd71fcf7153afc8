import type { ServiceContext } from "../context.ts";

export type NotifySettings = object;

export async function sendNotices(_context: ServiceContext, _settings: NotifySettings): Promise<void> {}
