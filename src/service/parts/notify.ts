import { checkPlants, type ReceiverFile } from "../../alerts/notify/receiver-file.ts";
import type { ServiceContext } from "../context.ts";

export interface NotifySettings {
  notify?: ReceiverFile;
}

export async function sendNotices(context: ServiceContext, { notify }: NotifySettings): Promise<void> {
  if (!notify) return;
  const running = context.plants.map(({ name }) => name);
  checkPlants(notify, running);
  // Loaded here, so that a service without receivers does not wait for their libraries.
  const { startNotifiers } = await import("../notify/notifiers.ts");
  startNotifiers(context, notify);
}
