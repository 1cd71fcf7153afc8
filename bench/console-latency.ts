import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { connectAsync } from "mqtt";
import type { Page } from "playwright-core";
import { DAY, HOUR, isoTime } from "../src/plant/time.ts";
import type { Moment } from "../src/simulator/virtual-plant.ts";
import { built } from "./support/built.ts";
import { paintedWith, withPage } from "./support/chromium.ts";
import { projectPath } from "./support/files.ts";
import { judge } from "./support/timing.ts";

const SAMPLES = 400;
/** In milliseconds. They vary, so that no timer of the page can lock on to them. */
const pauseAfter = (sample: number): number => 50 + ((sample * 61) % 200);
const COUNTER = "sludgetwin/carrousel/counter";

/** Notes when each value of the counter's card has been painted: in the task after its frame. */
const WATCH_COUNTER = `{
  const card = [...document.querySelectorAll("article")].find((each) => each.textContent.startsWith("counter"));
  window.painted = [];
  new MutationObserver(() => {
    const value = Number(card.querySelector("strong").textContent);
    requestAnimationFrame(() => setTimeout(() => painted.push([value, Date.now()])));
  }).observe(card.querySelector("strong"), { subtree: true, childList: true, characterData: true });
}`;

/** From publishing a reading to its figure on the Trends screen, while the twin steps and every chart is redrawn. */
export async function run(): Promise<void> {
  const { SCENARIOS } = await built("simulator/scenarios");
  const { runVirtualPlant } = await built("simulator/virtual-plant");
  const start = Math.floor(Date.now() / DAY - 3) * DAY;
  const moments: Moment[] = [];
  for (const moment of runVirtualPlant(SCENARIOS.cadmium, { seed: 1, start }))
    if (moments.push(moment) > SAMPLES && moments[moments.length - SAMPLES].time > start + DAY) break;

  const folder = mkdtempSync(join(tmpdir(), "sludgetwin-bench-"));
  const plant = readFileSync(projectPath("examples/carrousel/plant.yaml"), "utf8");
  writeFileSync(join(folder, "plant.yaml"), plant.replace("sensors:", 'sensors:\n  counter: { unit: "-" }'));
  const flags = ["--data", join(folder, "data"), "--port=0", "--mqtt-port=0"];
  const service = spawn(
    process.execPath,
    [projectPath("dist/cli/main.js"), "run", join(folder, "plant.yaml"), ...flags],
    {
      stdio: ["ignore", "ignore", "pipe"],
    },
  );
  const closed = once(service, "close");
  try {
    for await (const line of createInterface({ input: service.stderr })) {
      if (!line.includes("mqttUrl")) continue;
      const { consoleUrl, mqttUrl } = JSON.parse(line);
      return await withPage((page) => measure(page, consoleUrl, mqttUrl, moments));
    }
    throw new Error("The service did not start.");
  } finally {
    service.kill();
    service.stderr.resume();
    await closed;
    rmSync(folder, { recursive: true });
  }
}

async function measure(page: Page, consoleUrl: string, mqttUrl: string, moments: Moment[]): Promise<void> {
  const client = await connectAsync(mqttUrl, { reconnectPeriod: 0 });
  const send = (topic: string, time: number, value: number): Promise<unknown> =>
    client.publishAsync(topic, JSON.stringify({ time: isoTime(time), value }), { qos: 1 });
  const publish = ({ time, readings }: Moment, count: number): Promise<unknown> =>
    Promise.all([
      ...readings.map(({ sensor, value }) => send(`sludgetwin/carrousel/${sensor}`, time, value)),
      send(COUNTER, time, count),
    ]);

  const measured = moments.splice(-SAMPLES);
  await Promise.all(moments.map((moment) => publish(moment, 0)));
  const reached = async (): Promise<number> =>
    Date.parse((await (await fetch(`${consoleUrl}/api/v1/plants`)).json()).plants[0].newest);
  while (!((await reached()) > measured[0].time - HOUR)) await sleep(200);
  await page.goto(`${consoleUrl}/#/plants/carrousel/trends`);
  await page.waitForSelector('main[data-loading="false"]');
  await page.evaluate(WATCH_COUNTER);

  const [published, acknowledgements]: [number[], Promise<number>[]] = [[], []];
  for (const [i, moment] of measured.entries()) {
    published.push(Date.now());
    acknowledgements.push(publish(moment, i + 1).then(() => Date.now() - published[i]));
    await sleep(pauseAfter(i));
  }
  await paintedWith(page, `painted.at(-1)?.[0] === ${SAMPLES}`);
  const painted: [value: number, time: number][] = await page.evaluate("painted");
  const stored = await Promise.all(acknowledgements);
  await client.endAsync();

  // A value that shares its frame with the next counts as late as that one.
  const shown = published.map((time, i) => Number(painted.find(([value]) => value > i)?.[1]) - time);
  const share = (delays: number[], part: number): number =>
    delays.toSorted((a, b) => a - b)[Math.ceil(part * SAMPLES) - 1];
  const summary = (delays: number[]): string =>
    `median ${share(delays, 0.5)} ms, 99th percentile ${share(delays, 0.99)} ms, longest ${share(delays, 1)} ms`;
  console.log(`${SAMPLES} readings, to the broker's acknowledgement: ${summary(stored)}`);
  console.log(`To the screen: ${summary(shown)}`);
  judge("under 250 ms at the 99th percentile", share(shown, 0.99) < 250);
}
