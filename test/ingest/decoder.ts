import { Topics } from "../../src/ingest/topics.ts";
import { parsePlant } from "../../src/plant/plant.ts";
import { YamlFile } from "../../src/plant/yaml-file.ts";

export const plantText = (sensors, mqtt = "", name = "works") => `name: ${name}
timezone: Europe/Brussels
tanks: [{ name: tank, volume: 1000 m3, aeration: { kLa: 240 1/d } }]
mqtt: { ${mqtt} }
sensors: { ${sensors} }
`;

export const plantOf = (...settings) => parsePlant(new YamlFile("works.yaml", plantText(...settings)));

/** Decodes messages for a plant with these sensors and this `mqtt` section. An object is sent as JSON. */
export function decoder(sensors, mqtt) {
  const topics = new Topics([plantOf(sensors, mqtt)]);
  const decode = (topic, sent, retained = false) => {
    const isRaw = typeof sent === "string" || sent instanceof Uint8Array;
    return topics.decode({ topic, payload: Buffer.from(isRaw ? sent : JSON.stringify(sent)), retained });
  };
  return Object.assign(decode, { topics });
}

/** Each reading as `sensor=value quality`, and each refusal as `sensor: reason`. */
export const brief = (found) =>
  found.map(({ sensor, value, quality, reason }) =>
    reason ? `${sensor}: ${reason}` : `${sensor}=${value}${quality === "good" ? "" : ` ${quality}`}`,
  );
