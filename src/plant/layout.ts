import { quoted, suggest } from "./input-error.ts";
import type { Aeration, Plant } from "./plant.ts";
import { clash } from "./sources.ts";
import type { Path } from "./yaml-file.ts";

/** Places in a plant that are not tanks, as in `effluent.S_NH`. */
export const PLACES = ["influent", "effluent", "underflow", "discharge", "basin", "settler", "mixed"];

/** In days. Each switch of a timer or a cycle stops the solver. */
const SHORTEST_PHASE = 0.999 / 86_400;

/** Checks that the entries of a plant file, each valid alone, make one plant together. */
export function checkLayout(plant: Plant): void {
  checkTanks(plant);
  checkSettler(plant);
  checkFeed(plant);
  checkProtection(plant);
  checkTopics(plant);
}

function checkTanks(plant: Plant): void {
  const { file, tanks } = plant;
  const names = tanks.map(({ name }) => name);
  const mustBeTank = (path: Path, name: string): void => {
    if (!names.includes(name)) file.fail(path, `there is no tank ${quoted(name)}. ${suggest(name, names)}`);
  };
  for (const [i, { name, aeration }] of tanks.entries()) {
    if (names.indexOf(name) < i || PLACES.includes(name))
      file.fail(["tanks", i, "name"], `${quoted(name)} is taken. Give this tank another name.`);
    const fault = aeration && aerationFault(aeration);
    if (fault) file.fail(["tanks", i, "aeration"], fault);
    const probed = aeration?.control?.ammoniumIn;
    if (probed) mustBeTank(["tanks", i, "aeration", "control", "ammoniumIn"], probed);
  }
  for (const [i, { from, to }] of plant.recycles.entries()) {
    mustBeTank(["recycles", i, "from"], from);
    mustBeTank(["recycles", i, "to"], to);
    if (names.indexOf(to) >= names.indexOf(from))
      file.fail(["recycles", i], "a recycle must lead back to an earlier tank. Swap from and to.");
  }
}

function aerationFault(aeration: Aeration): string | undefined {
  const { kLa, airflow, oxygen, timer, control } = aeration;
  if ([kLa, airflow, oxygen].filter((given) => given !== undefined).length !== 1)
    return "give exactly one of kLa, airflow and oxygen.";
  if (oxygen !== undefined && (aeration.switch || timer || control))
    return "oxygen is taken as it is measured, so switch, timer and control do not apply. Remove them, or give kLa.";
  if (aeration.switch && timer) return "give a switch or a timer, not both.";
  if (timer && Math.min(timer.on, timer.off) < SHORTEST_PHASE) return "a timer must stay on and off for at least 1 s.";
  if (control && airflow !== undefined)
    return "airflow already says how much air is given, so remove control. To model the loop instead, remove airflow: control needs a constant kLa, the most that the blower can give.";
  if (control && typeof kLa !== "number") return "control needs a constant kLa: the most that the blower can give.";
  return undefined;
}

function checkSettler({ file, settler, tanks, influent }: Plant): void {
  if (!settler) return;
  if (influent?.flow === undefined) file.fail(["settler"], "needs a flow through the plant. Add influent.flow.");
  if ((settler.waste === undefined) === (settler.sludgeAge === undefined))
    file.fail(["settler"], "give exactly one of waste and sludgeAge.");
  if (settler.return === undefined && (tanks.length > 1 || settler.layers || settler.waste !== undefined))
    file.fail(["settler"], "add the flow of return sludge, such as return: 770 m3/h.");
  if (settler.return === 0) file.fail(["settler", "return"], "must be more than zero.");
  if (typeof settler.waste === "number" && typeof influent?.flow === "number" && settler.waste > influent.flow)
    file.fail(["settler", "waste"], "is more than the influent's flow. Check both units.");
}

function checkFeed({ file, tanks, influent, cycle, settler }: Plant): void {
  const shares = tanks.flatMap(({ feed }) => feed ?? []);
  const total = shares.reduce((sum, share) => sum + share, 0);
  if (shares.length > 0 && Math.abs(total - 1) > 1e-6)
    file.fail(["tanks"], `the tanks' shares of the feed add up to ${+(100 * total).toFixed(2)} %. Make them 100 %.`);
  if (!cycle && influent && influent.flow === undefined)
    file.fail(["influent"], "add its flow, such as flow: 770 m3/h.");
  if (cycle && (tanks.length > 1 || settler || influent?.flow !== undefined))
    file.fail(["cycle"], "a sequencing batch reactor is one tank, with no settler and no influent flow. Remove them.");
  if (cycle?.exchange === 1) file.fail(["cycle", "exchange"], "must be less than 100 %: the sludge has to stay.");
  const brief = cycle?.phases.findIndex((phase) => phase.for < SHORTEST_PHASE) ?? -1;
  if (brief >= 0) file.fail(["cycle", "phases", brief, "for"], "must be at least 1 s.");
  const late = cycle?.phases.findIndex(({ phase }, i) => i > 0 && phase.endsWith("fill")) ?? -1;
  if (late > 0) file.fail(["cycle", "phases", late], "a cycle starts with its one fill. Move this phase to the top.");
}

function checkProtection({ file, protection, influent }: Plant): void {
  if (!protection) return;
  const { calamityBasin, bypass, toBasin, fromBasin, toBypass } = protection;
  if (influent?.flow === undefined) file.fail(["protection"], "needs a flow through the plant. Add influent.flow.");
  if (calamityBasin === undefined && (toBasin ?? fromBasin) !== undefined)
    file.fail(["protection"], "add the basin's volume, such as calamityBasin: 400 m3.");
  if (!bypass && toBypass !== undefined) file.fail(["protection"], "add bypass: true.");
}

function checkTopics({ file, sensors }: Plant): void {
  const all = [...sensors.values()];
  for (const [i, { name, topic, feed }] of all.entries()) {
    if (/[#+]/.test(topic)) file.fail(["sensors", name], "+ and # cannot stand in an MQTT topic. Give it a topic.");
    const owner = all.find((other, j) => j < i && other.topic === topic && clash(other.feed, feed));
    if (owner)
      file.fail(
        ["sensors", name, "topic"],
        `${quoted(owner.name)} has this topic already. Give each its own, or one format and a tag or path that differs.`,
      );
  }
}
