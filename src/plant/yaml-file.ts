import { readFileSync, statSync } from "node:fs";
import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from "yaml";
import type { z } from "zod";
import { InputError, quoted, suggest } from "./input-error.ts";
import { ambiguousNumber } from "./units.ts";
import { decode, tidy } from "./yaml-text.ts";

export type Path = readonly PropertyKey[];

export const MAX_BYTES = 256 * 1024;
const MAX_BRACKET_DEPTH = 64;
const MAX_ALIASES = 100;

const UNREADABLE: Record<string, string> = {
  ENOENT: "no such file",
  ENOTDIR: "no such file",
  EISDIR: "a folder, not a file",
  EACCES: "no permission to read it",
};

const DATA_FILE = /\.(csv|tsv|xlsx?|jsonl|ndjson|lvm)$|^https?:\/\//i;
const FIRST = "The plant file comes first, and the data after it.";

/** A plant or model file, which can say on which line any of its entries stands. */
export class YamlFile {
  readonly name: string;
  readonly text: string;
  private readonly lines = new LineCounter();
  private readonly document: Document;
  private readonly content: unknown;

  static read(path: string): YamlFile {
    if (DATA_FILE.test(path)) throw new InputError(`Data was given where a YAML file belongs. ${FIRST}`);
    try {
      if (statSync(path).size > MAX_BYTES) throw new InputError(`${path}: larger than the limit of 256 KiB.`);
      return new YamlFile(path, decode(path, readFileSync(path)));
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (!code) throw error;
      throw new InputError(`${path}: ${UNREADABLE[code] ?? code}.`);
    }
  }

  constructor(name: string, typed: string) {
    const text = tidy(typed);
    this.name = name;
    this.text = text;
    if (bracketDepth(text) > MAX_BRACKET_DEPTH)
      throw new InputError(`${name}: brackets nest deeper than the limit of ${MAX_BRACKET_DEPTH}.`);
    // The failsafe schema keeps every scalar as text, so that the tag 0101 does not become 101.
    this.document = parseDocument(text, {
      schema: "failsafe",
      merge: true,
      lineCounter: this.lines,
      prettyErrors: false,
    });
    const split = splitNumberIn(this.document, text);
    if (split) throw new InputError(`${this.place(split.offset)}: ${ambiguousNumber(split.text)}`);
    const [syntax] = this.document.errors;
    if (syntax) throw new InputError(`${this.place(syntax.pos[0])}: ${syntax.message}.`);
    if (this.document.contents === null) throw new InputError(`${name}:1:1: the file holds no settings.`);
    if (isScalar(this.document.contents) && /\n.*\d/.test(text))
      throw new InputError(`${name}:1:1: the file holds no settings. Is it data? ${FIRST}`);
    try {
      this.content = this.document.toJS({ maxAliasCount: MAX_ALIASES });
    } catch (error) {
      throw new InputError(`${name}: ${(error as Error).message}.`);
    }
  }

  parse<T>(schema: z.ZodType<T>): T {
    const result = schema.safeParse(this.content, { reportInput: true, error: explain });
    if (result.success) return result.data;
    // A misspelt key also leaves one missing, and is the cause.
    const issues = result.error.issues.map(innermost);
    const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
    return this.fail(issue.code === "unrecognized_keys" ? [...issue.path, issue.keys[0]] : issue.path, issue.message);
  }

  /** `within` counts characters into the value, to point inside an expression. */
  fail(path: Path, message: string, within?: number): never {
    const entry = path.map((key) => (typeof key === "number" ? `[${key + 1}]` : `.${String(key)}`)).join("");
    throw new InputError(`${this.place(this.offsetOf(path, within))}: ${entry && `${entry.slice(1)}: `}${message}`);
  }

  /** The same file, for a variant of it in which the entry at `path` overrides the top-level `keys`. */
  overriddenAt(path: Path, keys: readonly string[]): YamlFile {
    const fail: YamlFile["fail"] = (at, message, within) =>
      this.fail(keys.includes(String(at[0])) ? [...path, ...at] : at, message, within);
    return Object.assign(Object.create(this), { fail });
  }

  /** Runs `read`, and gives any InputError of it the place of `path`. */
  at<T>(path: Path, read: () => T): T {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return this.fail(path, error.message, "within" in error ? Number(error.within) : undefined);
    }
  }

  private place(offset: number): string {
    const { line, col } = this.lines.linePos(offset);
    return `${this.name}:${Math.max(line, 1)}:${col}`;
  }

  private offsetOf(path: Path, within?: number): number {
    let node: unknown = this.document.contents;
    let offset = 0;
    for (const key of path) {
      const pair = isMap(node) ? node.items.find((item) => isScalar(item.key) && item.key.value === key) : undefined;
      node = isSeq(node) ? node.items[Number(key)] : pair?.value;
      const marker = pair?.key ?? node;
      if (isNode(marker)) offset = marker.range?.[0] ?? offset;
    }
    if (within === undefined || !isScalar(node) || !node.range) return offset;
    const opening = node.type?.startsWith("BLOCK") ? this.text.slice(node.range[0]).search(/(?<=\n *)\S/) : 0;
    return node.range[0] + opening + Number(node.type?.startsWith("QUOTE")) + within;
  }
}

/** Between braces a comma ends an entry, so `volume: 1,200 gal` is a volume of 1 and a key `200 gal`. */
function splitNumberIn(document: Document, text: string): { offset: number; text: string } | undefined {
  let found: { offset: number; text: string } | undefined;
  visit(document, {
    Map(_, { flow, items }) {
      for (const [i, { value }] of flow ? items.entries() : []) {
        if (!isScalar(value) || !value.range || items[i + 1]?.value !== null) continue;
        const [offset, end] = value.range;
        const rest = /\d/.test(text[end - 1]) && /^(,\d[^,}\n]*)+/.exec(text.slice(end, end + 60))?.[0];
        if (rest) found ??= { offset, text: text.slice(offset, end) + rest.trimEnd() };
      }
    },
  });
  return found;
}

function bracketDepth(text: string): number {
  let depth = 0;
  let deepest = 0;
  for (const [bracket] of text.matchAll(/[[\]{}]/g)) {
    depth += "[{".includes(bracket) ? 1 : -1;
    deepest = Math.max(deepest, depth);
  }
  return deepest;
}

/** Of a union's alternatives, the one whose shape the user chose holds the useful complaint. */
function innermost(issue: z.core.$ZodIssue): z.core.$ZodIssue {
  const nested = issue.code === "invalid_union" ? issue.errors : issue.code === "invalid_key" ? [issue.issues] : [];
  const chosen = nested.find(([first]) => first.code !== "invalid_type" || first.path.length > 0) ?? nested[0];
  if (!chosen) return issue;
  const inner = chosen.find(({ code }) => code === "unrecognized_keys") ?? chosen[0];
  return innermost({ ...inner, path: [...issue.path, ...inner.path] });
}

function explain(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case "unrecognized_keys": {
      const known = Object.keys((issue.inst as z.ZodObject | undefined)?.shape ?? {});
      return `${quoted(issue.keys[0])} is not a setting here. ${suggest(issue.keys[0], known)}`;
    }
    case "invalid_type": {
      if (issue.input === undefined) return "is missing. Add it.";
      if (issue.expected === "string") return "must be a single value.";
      return issue.expected === "array" || issue.expected === "tuple"
        ? "must be a list, such as [a, b]."
        : "must be settings, such as { name: value }.";
    }
    case "invalid_value":
      return `must be ${issue.values.join(" or ")}.`;
    default:
      return undefined;
  }
}
