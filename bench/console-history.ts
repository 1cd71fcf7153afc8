import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pino } from "pino";
import type { Page } from "playwright-core";
import { Registry } from "prom-client";
import { NEVER } from "rxjs";
import { DAY, isoTime, MINUTE } from "../src/plant/time.ts";
import type { Store } from "../src/service/store/data-folder.ts";
import { built, exampleModel } from "./support/built.ts";
import { paintedWith, withPage } from "./support/chromium.ts";
import { judge, stopwatch, timed } from "./support/timing.ts";

const END = Date.parse("2026-01-01T00:00:00Z");
/** In days. Each adds older history to the last. */
const HISTORIES = [91, 365, 730];
const SENSORS = ["aerator", "do", "nh4", "no3"];
/** One minute of ammonium, far over the 1 to 3 mg/l of all the others. */
const SPIKE = { time: END - 60 * DAY, value: 40 };

/** Whether the ammonium chart is inked in the upper quarter of its plot, which only the spike reaches. */
const SPIKE_IS_DRAWN = `{
  const canvas = document.querySelector('[aria-label="nh4 over time"] canvas');
  const { data } = canvas.getContext("2d").getImageData(60, 0, canvas.width - 60, canvas.height / 4);
  const overPlot = canvas.getContext("2d").getImageData(60, canvas.height / 3, canvas.width - 60, canvas.height / 4).data;
  const inked = (pixels) => pixels.filter((red, i) => i % 4 === 0 && red < 180 && pixels[i + 3] > 100).length;
  inked(data) > 0 && inked(overPlot) < canvas.height;
}`;

/** From a click on "1 y" until all the Trends screen's charts are painted, with one-minute readings of four sensors. */
export async function run(): Promise<void> {
  const { claimStore } = await built("service/store/data-folder");
  const { serveConsole } = await built("service/parts/console");
  const model = await exampleModel("carrousel/plant.yaml");
  const folder = mkdtempSync(join(tmpdir(), "sludgetwin-bench-"));
  const store = claimStore(folder);
  const stops: (() => unknown)[] = [];
  try {
    const context = {
      ...{ models: [model], plants: [model.plant], store, events: NEVER, appended: NEVER },
      ...{ act: async () => {}, healthy: () => true, metrics: new Registry(), log: pino(process.stderr) },
      onStop: (step: () => unknown) => stops.unshift(step),
    };
    const url = await serveConsole(context, { port: 0, readOnly: true });
    await withPage(async (page) => {
      for (const [i, days] of HISTORIES.entries()) {
        addHistory(store, END - days * DAY, END - (HISTORIES[i - 1] ?? 0) * DAY);
        await measure(page, url, store, days);
      }
    });
  } finally {
    for (const stop of stops) await stop();
    store.close();
    rmSync(folder, { recursive: true });
  }
}

async function measure(page: Page, url: string, { sqlite }: Store, days: number): Promise<void> {
  const whole = async (): Promise<number> => {
    const elapsed = stopwatch();
    await (
      await fetch(`${url}/api/v1/plants/carrousel/series?from=${isoTime(END - days * DAY)}&to=${isoTime(END)}`)
    ).json();
    return elapsed().wall;
  };
  // A running service does this a minute's worth at a time.
  const summarising = await whole();
  const asking = await whole();
  const sql = `SELECT min(value), max(value) FROM log WHERE plant = 'carrousel' GROUP BY time / ${(days * DAY) / 1000}, sensor`;
  const plain = timed(() => sqlite.all(sql)).wall;

  await page.goto("about:blank");
  await page.goto(`${url}/#/plants/carrousel/trends`);
  await page.waitForSelector('main[data-loading="false"]');
  const elapsed = stopwatch();
  await Promise.all([page.waitForResponse(/series/), page.getByRole("button", { name: "1 y" }).dispatchEvent("click")]);
  await paintedWith(page, `document.querySelector("main").dataset.loading === "false"`);
  const drawing = elapsed().wall;
  const kept: boolean = await page.evaluate(SPIKE_IS_DRAWN);

  const ms = (seconds: number): string => `${Math.round(1000 * seconds)} ms`;
  console.log(
    `${days} days, ${(days * 1440 * SENSORS.length) / 1e6} million readings (the new ones summarised once, in ${ms(summarising)}):`,
  );
  console.log(`  the last year is drawn in ${ms(drawing)}, ${kept ? "with" : "WITHOUT"} its one-minute spike`);
  console.log(
    `  all of it is served in ${ms(asking)}, ${Math.round(plain / asking)} times faster than grouping the log (${ms(plain)})`,
  );
  if (days === 365) judge("a year in under a second, with peaks kept", drawing < 1 && kept);
}

/** Readings each minute, and what the twin would say of them each quarter of an hour. */
function addHistory({ sqlite, log }: Store, from: number, to: number): void {
  const every = (step: number): string =>
    `WITH RECURSIVE times (t) AS (SELECT ${from + step} UNION ALL SELECT t + ${step} FROM times WHERE t < ${to})`;
  const value = `round(2 + sin(t / ${DAY / 6}.0) * cos(t / ${40 * DAY}.0), 3)`;
  const events = (type: string, names: string[], fields: string): string => `${every(15 * MINUTE)}
    INSERT INTO events (plant, time, type, json) SELECT 'carrousel', t, '${type}',
      json_object('type', '${type}', 'time', strftime('%Y-%m-%dT%H:%M:%SZ', t / 1000, 'unixepoch'), ${fields})
    FROM times CROSS JOIN json_each('${JSON.stringify(names)}') AS name;`;
  const estimate = `'value', ${value}, 'low', 0.9 * ${value}, 'high', 1.1 * ${value}, 'identifiable', json('true')`;
  log.atomically(() => {
    sqlite.execute(`${every(MINUTE)}
      INSERT INTO log (plant, time, sensor, value, quality)
      SELECT 'carrousel', t, name.value, iif(t = ${SPIKE.time} AND name.value = 'nh4', ${SPIKE.value}, ${value}), 'good'
      FROM times CROSS JOIN json_each('${JSON.stringify(SENSORS)}') AS name;
      ${events("fit", SENSORS.slice(1), `'sensor', name.value, 'measured', ${value}, 'modelled', ${value}`)}
      ${events("estimate", ["mu_max_A", "load", "reactor.kLa"], `'parameter', name.value, 'unit', '-', ${estimate}`)}`);
    log.saveClock("carrousel", { ...log.clock("carrousel"), now: END });
  });
}
