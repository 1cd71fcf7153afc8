/** A fault in what the user gave. Its message is shown as it is, with no stack trace, and the exit status is 2. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** Quotes users' text for a message: short, and with control characters escaped. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

/** The end of a message about an unknown name: the nearest known one, or else all of them. */
export function suggest(name: string, known: Iterable<string>): string {
  const names = [...known];
  if (names.length === 0) return "There are none yet.";
  const typed = name.slice(0, 80).toLowerCase();
  const distances = names.map((candidate) => editDistance(typed, candidate.slice(0, 80).toLowerCase()));
  const least = Math.min(...distances);
  if (least <= Math.min(2, typed.length / 3)) return `Did you mean ${names[distances.indexOf(least)]}?`;
  return `Choose from: ${names.slice(0, 30).join(", ")}${names.length > 30 ? ", ..." : "."}`;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) next.push(Math.min(row[j] + Number(a[i] !== b[j]), row[j + 1] + 1, next[j] + 1));
    row = next;
  }
  return row[b.length];
}
