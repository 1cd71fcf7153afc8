import { get } from "sparkplug-payload";

/** The encoder of Eclipse Tahu, Sparkplug's reference implementation. */
export const tahu = get("spBv1.0");

export const SENSORS = `nh4: { unit: mg/l, topic: spBv1.0/Works/DDATA/plc/tank, mqtt: { tag: Inputs/NH4 } },
  level: { unit: cm, topic: spBv1.0/Works/NDATA/plc }`;

export const LEVEL = { name: "level", alias: 1, type: "Int16", value: -5 };
export const NH4 = { name: "Inputs/NH4", alias: 2, type: "Float", value: 1.8 };
export const bdSeq = (value) => ({ name: "bdSeq", type: "UInt64", value });
export const byAlias = ({ alias, type }, value, more) => ({ alias, type, value, ...more });

/** Makes an edge node's messages, numbered and a second apart, as [topic, payload]. */
export function edgeNode(start) {
  const node = { seq: 0, time: start };
  node.message = (kind, ...metrics) => {
    if (kind === "NBIRTH") node.seq = 0;
    node.time += 1000;
    const stamps = kind === "NDEATH" ? {} : { timestamp: node.time, seq: node.seq++ % 256 };
    const topic = `spBv1.0/Works/${kind}/plc${kind.startsWith("D") ? "/tank" : ""}`;
    return [topic, Buffer.from(tahu.encodePayload({ ...stamps, metrics }))];
  };
  return node;
}
