import jsep from "jsep";
import { InputError, quoted, suggest } from "../../plant/input-error.ts";
import { add, div, exp, log, max, min, mul, neg, pow, sub, type Term, term } from "./term.ts";

const MAX_LENGTH = 2000;
const MAX_NESTING = 32;

/** A checked expression. It becomes a term once its names have meanings, which differ from tank to tank. */
export interface Expression {
  build(meaning: (name: string) => Term): Term;
}

class ExpressionError extends InputError {
  /** Characters from the start of the expression. */
  readonly within: number;
  constructor(message: string, within: number) {
    super(message);
    this.within = Math.max(within, 0);
  }
}

// Below zero both switches go on as straight lines. They have no pole at −K, and pull an overshoot back up.
const monod = (S: Term, K: Term): Term => div(S, add(K, max(S, 0)));

const FUNCTIONS = new Map<string, (...operands: Term[]) => Term>([
  ["exp", exp],
  ["log", log],
  ["sqrt", (a) => pow(a, 0.5)],
  ["min", min],
  ["max", max],
  ["monod", monod],
  ["inhibition", (S, K) => div(K, add(K, max(S, 0)))],
  ["haldane", (S, K, KI) => div(S, add(K, max(S, 0), div(mul(S, S), KI)))],
]);

const OPERATORS = new Map<string, (a: Term, b: Term) => Term>([
  ["+", add],
  ["-", sub],
  ["*", mul],
  ["/", div],
  ["^", pow],
  ["~", mul],
]);

// In JavaScript ^ binds loosely and is no power.
jsep.addBinaryOp("^", 11, true);
jsep.addBinaryOp("~", 11, true);

type Builder = Expression["build"];

export function parseExpression(text: string, known: ReadonlySet<string>): Expression {
  const refuse = (message: string, word = ""): never => {
    const wholeWord = /^\w+$/.test(word) ? text.search(new RegExp(`\\b${word}\\b`)) : text.indexOf(word);
    throw new ExpressionError(message, wholeWord);
  };

  const translate = (node: jsep.CoreExpression): Builder => {
    const child = (expression: jsep.Expression): Builder => translate(expression as jsep.CoreExpression);
    switch (node.type) {
      case "Literal": {
        if (typeof node.value !== "number" || !Number.isFinite(node.value))
          return refuse(`${quoted(node.raw)} is not a finite number.`, node.raw);
        const value = term(node.value);
        return () => value;
      }
      case "Identifier":
        if (!known.has(node.name))
          refuse(`${quoted(node.name)} is not defined. ${suggest(node.name, known)}`, node.name);
        return (meaning) => meaning(node.name);
      case "UnaryExpression": {
        if (!"+-".includes(node.operator)) refuse(`${node.operator} is no operator here.`, node.operator);
        const operand = child(node.argument);
        return node.operator === "+" ? operand : (meaning) => neg(operand(meaning));
      }
      case "BinaryExpression": {
        const operator =
          OPERATORS.get(node.operator) ?? refuse(`${node.operator} is no operator here. Use + - * / ^.`, node.operator);
        const [left, right] = [child(node.left), child(node.right)];
        return (meaning) => operator(left(meaning), right(meaning));
      }
      case "CallExpression": {
        const name = node.callee.type === "Identifier" ? String(node.callee.name) : "";
        const call =
          FUNCTIONS.get(name) ?? refuse(`${quoted(name)} is not a function. ${suggest(name, FUNCTIONS.keys())}`, name);
        if (node.arguments.length !== call.length) refuse(`${name} takes ${call.length} argument(s).`, name);
        const operands = node.arguments.map(child);
        return (meaning) => call(...operands.map((operand) => operand(meaning)));
      }
      default:
        return refuse("only numbers, names, + - * / ^ and functions may stand here. Is an operator missing?");
    }
  };
  return { build: translate(parseSyntax(text)) };
}

function parseSyntax(text: string): jsep.CoreExpression {
  if (text.length > MAX_LENGTH) throw new ExpressionError(`is longer than the limit of ${MAX_LENGTH} characters.`, 0);
  if (text.includes("~")) throw new ExpressionError("~ is no operator here.", text.indexOf("~"));
  let depth = 0;
  for (const { 0: bracket, index } of text.matchAll(/[()[\]]/g)) {
    depth += "([".includes(bracket) ? 1 : -1;
    if (depth > MAX_NESTING) throw new ExpressionError(`nests deeper than the limit of ${MAX_NESTING}.`, index);
  }
  try {
    // Parsed as typed first, so that a syntax error has its true column.
    jsep(text);
    return jsep(bindPowerBeforeSign(text)) as jsep.CoreExpression;
  } catch (error) {
    const { description, index } = error as { description?: string; index?: number };
    throw new ExpressionError(`${description ?? "cannot be read"}.`, index ?? 0);
  }
}

/** The parser reads -a^2 as (-a)^2. So a sign becomes a factor, joined by ~, which binds like a power. */
function bindPowerBeforeSign(text: string): string {
  return text.replace(/(?<=(?:^|[-+*/^(,])\s*)(?<!\b[\d.]+[eE])-/g, "(-1)~");
}
