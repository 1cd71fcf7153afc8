import { pino } from "pino";
import type { PlantModel } from "../../model/plant-model.ts";
import { RecordingConsole } from "../../service/incidents/recording-console.ts";
import type { Store } from "../../service/store/data-folder.ts";
import { remark } from "../output.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const INTERRUPTED = 130;

/** Shows what `fill` stores, until Ctrl-C. */
export async function showInConsole(
  model: PlantModel,
  port: number,
  fill: (store: Store) => Promise<void>,
): Promise<void> {
  const recording = new RecordingConsole();
  let onSignal = (): void => void recording.close().finally(() => process.exit(INTERRUPTED));
  for (const signal of SIGNALS) process.on(signal, () => onSignal());
  try {
    // First, so that a port in use is reported before a long replay.
    const url = await recording.serve(model, port, pino({ level: "warn", base: undefined }, process.stderr));
    await fill(recording.store);
    await new Promise<void>((resolve) => {
      onSignal = resolve;
      remark(`The console is at ${url} until Ctrl-C.`);
    });
  } finally {
    await recording.close();
  }
}
