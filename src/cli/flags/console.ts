import { isIP } from "node:net";
import type { Command, OptionValues } from "commander";
import type { User } from "../../dashboards/console/logins.ts";
import { InputError, quoted } from "../../plant/input-error.ts";
import type { ConsoleSettings } from "../../service/parts/console.ts";
import { portFlag } from "./port.ts";
import { secret } from "./secret.ts";

const SHORTEST_PASSWORD = 8;
const LONGEST_NAME = 100;

export function addConsoleFlags(command: Command): void {
  command
    .option("--port <number>", "the console's port", portFlag("--port"), 8080)
    .option(
      "--host <address>",
      "the console's address (default: 127.0.0.1); any other needs logins in SLUDGETWIN_OPERATORS or SLUDGETWIN_VIEWERS",
      readHost,
    )
    .option("--public-url <url>", "where users reach the console, as through a proxy; may be repeated", addPublicUrl);
}

export function consoleSettings(flags: OptionValues): ConsoleSettings {
  const users = [...usersIn("SLUDGETWIN_OPERATORS", "operator"), ...usersIn("SLUDGETWIN_VIEWERS", "viewer")];
  const twice = users.find((user, i) => users.findIndex(({ name }) => name === user.name) < i);
  if (twice) throw new InputError(`The console's login ${quoted(twice.name)} is given twice. Give each name once.`);
  return { port: flags.port, host: flags.host, publicUrls: flags.publicUrl, users };
}

function readHost(text: string): string {
  if (text === "localhost" || isIP(text) !== 0) return text;
  throw new InputError(`--host: ${quoted(text)} is no IP address. Give one of this machine's, or 0.0.0.0 for all.`);
}

function addPublicUrl(text: string, before: URL[] = []): URL[] {
  if (/^https?:\/\//i.test(text) && URL.canParse(text)) return [...before, new URL(text)];
  throw new InputError("--public-url must be a web address, such as https://twin.example.org.");
}

/** A message never quotes a line, which may hold a password. */
function usersIn(variable: string, role: User["role"]): User[] {
  return (secret(variable) ?? "").split(/\r\n?|\n/).flatMap((line, i) => {
    if (/^\s*(#|$)/.test(line)) return [];
    const [name, password] = line.split(/:(.*)/).map((part) => part.trim());
    const where = `${variable}, line ${i + 1}`;
    if (!name || password === undefined || /[\p{Cc}\ufffd]/u.test(line.trim()))
      throw new InputError(`${where}: write one name:password on each line, in UTF-8.`);
    if (name.length > LONGEST_NAME) throw new InputError(`${where}: a name has at most ${LONGEST_NAME} characters.`);
    if (password.length < SHORTEST_PASSWORD)
      throw new InputError(`${where}: the password needs at least ${SHORTEST_PASSWORD} characters.`);
    return { name, password, role };
  });
}
