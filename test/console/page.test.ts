import { expect, it } from "vitest";
import { card, describeInChromium, region, seriousFindings } from "./browser.ts";
import { at, minute, reading, scriptedTwin } from "./scripted-twin.ts";

const headline = (page, name) => page.getByRole("heading", { level: 1, name }).waitFor();

const MARKUP = "<script>document.body.remove()</script>";
const tracking = { type: "status", time: minute(0), state: "tracking", message: "" };
const growth = { type: "estimate", parameter: "mu_max_A", value: 0.77, low: 0.7, high: 0.9, unit: "1/d" };
const faulty = { id: "a", kind: "sensor", severity: "warning", subject: "<script>", message: MARKUP };
const poisoned = {
  id: "b",
  kind: "toxicity",
  severity: "critical",
  subject: "nitrifiers",
  message: "Slow since 2026-03-02 00:10.",
};
const threatened = { ...poisoned, id: "c", kind: "bypass", subject: "influent" };

const step = (about, when, state, more = {}) => ({ ...about, type: "alarm", time: minute(when), state, ...more });
const raised = (about, when) => [
  { ...about, type: "alert", time: minute(when), state: "firing" },
  step(about, when, "unacknowledged"),
];

describeInChromium("the console's page", (open) => {
  it("keeps users' names as text on every screen, on a phone, in the dark and in the plant's time", async () => {
    const twin = await scriptedTwin();
    twin.store.history.count({ plant: "north", sensor: "<script>", reason: "no number", example: MARKUP }, 0);
    twin.append("north", reading(30, 1.5, "<script>"));
    twin.emit("north", tracking, ...raised(faulty, 30));
    twin.emit("north", { type: "fit", time: minute(30), sensor: "<script>", measured: 1.5, modelled: 1.25 });
    const phone = { viewport: { width: 360, height: 740 }, colorScheme: "dark" };
    const { page, errors } = await open(`${twin.url}/#/plants/north`, phone);

    await headline(page, "The sensor <script> cannot be trusted.");
    expect(await page.getByRole("status").innerText()).toContain("Warning since Mon 2 Mar, 09:30");
    const texts = { Overview: MARKUP, Trends: "not trusted · modelled 1.25", Sensors: `no number ${MARKUP}` };
    for (const [name, text] of Object.entries(texts)) {
      await page.getByRole("link", { name }).click();
      await page.getByText(text).waitFor();
      expect(await page.locator("body script").count()).toBe(0);
      expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
      expect(await seriousFindings(page)).toEqual([]);
    }
    expect(errors).toEqual([]);
  });

  it("puts the gravest plant and alarm first, says what to do, and withholds what is not identifiable", async () => {
    const twin = await scriptedTwin();
    twin.emit("south", tracking, { ...growth, time: minute(0), identifiable: true }, ...raised(faulty, 0));
    const { page } = await open(twin.url);
    await headline(page, "1 plant needs attention.");
    for (const key of ["Tab", "Tab", "Enter"]) await page.keyboard.press(key);
    expect(await card(page, "μmaxA")).toContain("0.77");

    const outcome = { untreatedCod: 0, untreatedNitrogen: 0, daysToRecover: null, basinHours: null, actBy: null };
    const options = [
      { ...outcome, action: "calamity-basin", peakAmmonium: 1.5, actBy: minute(90) },
      { ...outcome, action: "none", peakAmmonium: 21 },
    ];
    const advice = { type: "advice", alert: "c", advised: "calamity-basin", ammoniumLimit: 4, assumptions: [] };
    twin.emit("south", { ...growth, time: minute(15), identifiable: false }, ...raised(threatened, 15));
    twin.emit("south", ...raised(poisoned, 15), { ...advice, time: minute(15), options });
    await page.getByRole("status").getByText("Divert the influent to the calamity basin by 01:30.").waitFor();
    expect(await page.getByRole("status").innerText()).toContain("Something toxic");
    expect(await card(page, "Advised")).toMatch(/Calamity basin[\s\S]*1\.50[\s\S]*under 4/);
    expect(await region(page, "Alarms").locator("time").first().innerText()).toBe("2026-03-02 00:10");
    expect(await card(page, "Do nothing")).toMatch(/21\.0[\s\S]*over 4/);
    expect(await card(page, "μmaxA")).not.toMatch(/0\.\d/);
    expect(await seriousFindings(page)).toEqual([]);

    twin.append("south", reading(20, 1, "gate"));
    await page.getByRole("status").getByText("Keep the calamity basin open.").waitFor();
    twin.emit("south", { ...threatened, type: "alert", time: minute(200), state: "resolved" });
    await page.getByRole("status").getByText("Watch the ammonium while the sludge recovers.").waitFor();
    expect(await region(page, "Options").count()).toBe(0);
  });

  it("lets an operator shelve by keyboard, and a viewer only look", async () => {
    const users = ["operator", "viewer"].map((role) => ({ name: `the ${role}`, password: "long enough", role }));
    const twin = await scriptedTwin({ users });
    twin.emit("south", tracking, ...raised(faulty, 30));
    const openAs = async ({ name: username, password }) =>
      (await open(`${twin.url}/#/plants/south`, { httpCredentials: { username, password } })).page;

    const viewed = await openAs(users[1]);
    await headline(viewed, "cannot be trusted");
    expect(await region(viewed, "Alarms").getByRole("button").count()).toBe(0);

    const page = await openAs(users[0]);
    await page.getByRole("button", { name: "Shelve…" }).press("Enter");
    await page.getByRole("textbox", { name: "Reason" }).waitFor();
    for (const key of ["Tab", "ArrowDown", "Tab", "W", "e", "t", "Enter"]) await page.keyboard.press(key);
    await page.getByText("Sent.").waitFor();
    expect(twin.actions).toMatchObject([
      { action: "shelve", alert: "a", minutes: 240, note: "Wet", by: "the operator" },
    ]);
    twin.emit("south", step(faulty, 30, "shelved", { by: "the operator", note: "Wet", until: minute(270) }));
    await viewed.getByText("Shelved by the operator until Mon 2 Mar, 04:30: Wet").waitFor();
    await page.getByRole("button", { name: "Unshelve" }).waitFor();
  });

  it("shows a reading as it is stored, marks stale data and a lost connection, and shows what it missed", async () => {
    const twin = await scriptedTwin();
    twin.emit("south", tracking);
    const { page } = await open(`${twin.url}/#/plants/south`);
    await headline(page, "The plant is running normally.");
    twin.append("south", reading(1, 7.25));
    await region(page, "Plant")
      .getByText(/7\.25 mg\/l\s*over 4/)
      .waitFor();
    twin.append("south", { tick: at(45) });
    await headline(page, "No reading has come since Mon 2 Mar, 00:01.");

    twin.emit("south", ...raised(faulty, 45));
    await headline(page, "cannot be trusted");
    await twin.stop();
    await headline(page, "The connection to the twin is lost.");
    expect(await page.getByRole("button", { name: "Acknowledge" }).count()).toBe(0);
    twin.emit("south", { ...faulty, type: "alert", time: minute(60), state: "resolved" }, step(faulty, 60, "returned"));
    twin.append("south", reading(60, 1));
    await twin.restart();
    await headline(page, "The plant is back to normal.");
    expect(await region(page, "Alarms").innerText()).toMatch(/lasted 15\smin/);
  });

  it("lays respirograms over each other, and shows a chosen one and the selected model", async () => {
    const twin = await scriptedTwin();
    const curve = { minutes: [0, 5, 10], measured: [8, 4, 8], fitted: [] };
    const sample = (when, more) => ({
      ...{ type: "respirogram", time: minute(when + 20), injected: minute(when), kind: "sample", curve },
      ...{ structure: "double-monod", stBOD: null, mu_max_A: null, mu_max_H: null, kLa: null, ...more },
    });
    const evidence = { haldane: 0, monod: -7.5 };
    twin.emit("north", sample(0, { stBOD: 140 }), sample(60, { structure: "unusable", fault: "No dose came." }));
    twin.emit("north", { type: "structure", time: minute(80), selected: "haldane", previous: null, evidence });
    const { page, errors } = await open(`${twin.url}/#/plants/north/respirograms`);
    expect(await card(page, "Unusable")).toContain("No dose came.");
    await page.getByRole("button", { name: "2 Mar 09:00" }).click();
    expect(await card(page, "Double Monod")).toContain("140 mg/l");
    expect(await seriousFindings(page)).toEqual([]);
    await page.getByRole("link", { name: "Trends" }).click();
    expect(await card(page, "fits the readings best")).toMatch(/^haldane[\s\S]*monod\s+-7\.5/);
    expect(errors).toEqual([]);
  });

  it("calls a recording a recording, however old, and finds its last readings without a clock", async () => {
    const twin = await scriptedTwin({ readOnly: true });
    for (const entry of [reading(1, 1.75), { tick: at(500) }]) twin.store.log.append("south", entry);
    twin.emit("south", { ...tracking, time: minute(500) });
    const { page } = await open(`${twin.url}/#/plants/south`);
    await page.getByRole("banner").getByText("Recording").waitFor();
    await region(page, "Plant").getByText("1.75").waitFor();
    await headline(page, "The plant is running normally.");
  });
});
