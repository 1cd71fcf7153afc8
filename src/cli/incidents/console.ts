import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pino } from "pino";
import type { PlantModel } from "../../model/plant-model.ts";
import { serveRecording } from "../../service/incidents/recording-console.ts";
import { claimStore, type Store } from "../../service/store/data-folder.ts";
import { remark } from "../output.ts";

const INTERRUPTED = 130;

/** Shows what `fill` puts in a temporary store, until Ctrl-C. */
export async function showInConsole(
  model: PlantModel,
  port: number,
  fill: (store: Store) => Promise<void>,
): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "sludgetwin-replay-"));
  const store = claimStore(folder);
  store.sqlite.execute("PRAGMA synchronous = OFF");
  process.once("exit", () => {
    store.close();
    rmSync(folder, { recursive: true, force: true });
  });
  let onSignal = (): void => process.exit(INTERRUPTED);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => onSignal());

  // First, so that a port in use is reported before a long replay.
  const { url, stop } = await serveRecording(
    store,
    model,
    port,
    pino({ level: "warn", base: undefined }, process.stderr),
  );
  try {
    await fill(store);
    await new Promise<void>((resolve) => {
      onSignal = resolve;
      remark(`The console is at ${url} until Ctrl-C.`);
    });
  } finally {
    await stop();
  }
}
