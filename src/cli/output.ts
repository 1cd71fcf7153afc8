import { once } from "node:events";

/** Writes results to standard output, and waits while the reader is behind. */
export async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, "drain");
}

/** Progress and warnings go to standard error. */
export function remark(...lines: string[]): void {
  for (const line of lines) process.stderr.write(`${line}\n`);
}

/**
 * Ctrl-C ends a process at once, even in a long solve, as long as nothing listens for it. After this call it waits for
 * synchronous work, so call it just before a command's last writes to files.
 */
export function finishWritesOnCtrlC(): void {
  process.off("SIGINT", interrupted).once("SIGINT", interrupted);
}

const interrupted = (): never => process.exit(130);

/** A CSV cell that stays text in a spreadsheet. */
export function csvText(text: string): string {
  const inert = /^[=+\-@\t\r']/.test(text) ? `'${text}` : text;
  return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** One line that rewrites itself, on a terminal only. */
export function progressLine(): { show(text: string): void; clear(): void } {
  const show = (text: string): void => {
    if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
  };
  return { show, clear: () => show("") };
}
