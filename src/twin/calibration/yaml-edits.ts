import { type Document, isAlias, isMap, isNode, isScalar, isSeq, type Node, parseDocument, type YAMLMap } from "yaml";
import { InputError } from "../../plant/input-error.ts";
import type { Path } from "../../plant/yaml-file.ts";

const parse = (text: string): Document => parseDocument(text, { schema: "failsafe" });

export function textAt(text: string, path: Path): string | undefined {
  const value = parse(text).getIn(path);
  return typeof value === "string" ? value : undefined;
}

/** Sets one value, or adds it, and leaves every other character as it is. Printing the document anew would not. */
export function withValue(text: string, path: Path, value: string): string {
  const scalar = /^[\w./-][\w ./%°·()^-]*$/.test(value) ? value : JSON.stringify(value);
  let node: unknown = parse(text).contents;
  for (const [depth, key] of path.entries()) {
    const child = isMap(node) || isSeq(node) ? node.get(key, true) : undefined;
    if (child === undefined && isMap(node) && !node.has("<<"))
      return added(text, node, path.slice(depth).map(String), scalar);
    if (!isNode(child) || isAlias(child) || child.anchor)
      throw new InputError(
        "shares its value through a YAML anchor, so it cannot be changed alone. Write it out in full.",
      );
    node = child;
  }
  const [start, end] = rangeOf(node);
  return text.slice(0, start) + scalar + text.slice(start + text.slice(start, end).trimEnd().length);
}

const rangeOf = (node: unknown): number[] => (node as Node).range as number[];

function added(text: string, map: YAMLMap, [key, ...inner]: string[], scalar: string): string {
  const insert = (at: number, addition: string): string => text.slice(0, at) + addition + text.slice(at);
  const last = map.items.at(-1);
  if (map.flow) {
    const entry = `${key}: ${inner.reduceRight((value, name) => `{ ${name}: ${value} }`, scalar)}`;
    return last ? insert(rangeOf(last.value ?? last.key)[1], `, ${entry}`) : insert(rangeOf(map)[0] + 1, ` ${entry} `);
  }
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const [first] = rangeOf(map.items[0].key);
  const indent = " ".repeat(first - text.lastIndexOf("\n", first - 1) - 1 - Number(first === 1));
  const lines = [key, ...inner].map((name, depth) => `${newline}${indent}${"  ".repeat(depth)}${name}:`);
  // A new section reads best right after the model's name, and anything else at the end.
  const after = map.items.find((item) => isScalar(item.key) && item.key.value === "model") ?? last;
  const end = text.slice(0, rangeOf(after?.value ?? after?.key)[1]).trimEnd().length;
  return insert(end + text.slice(end).search(/\r?\n|$/), `${lines.join("")} ${scalar}`);
}
