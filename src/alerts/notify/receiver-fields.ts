import { z } from "zod";
import { field } from "../../plant/fields.ts";
import { InputError, quoted } from "../../plant/input-error.ts";

export type SecretSource = { env: string } | { file: string };

/** Gives a secret, or throws an InputError that says why it cannot. */
export type SecretReader = (source: SecretSource) => string;

const NAME_IT = "Write { env: NAME } or { file: PATH }.";

/** Fields that name a secret, which `convert` reads. No message here or there may quote it. */
export function secretField(read: SecretReader): <T>(convert: (secret: string) => T) => z.ZodType<T> {
  const source = z.strictObject(
    {
      env: z
        .string()
        .regex(/^[A-Za-z_]\w*$/, "must be the name of an environment variable, without a $.")
        .optional(),
      file: z.string().optional(),
    },
    {
      error: ({ input }) =>
        typeof input === "string" ? `is a secret, and must not stand here. ${NAME_IT}` : undefined,
    },
  );
  return (convert) =>
    source.transform(({ env, file }, context) => {
      try {
        if (env && !file) return convert(read({ env }));
        if (file && !env) return convert(read({ file }));
        throw new InputError(`must name one place. ${NAME_IT}`);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        context.issues.push({ code: "custom", message: error.message, input: undefined, continue: true });
        return z.NEVER;
      }
    });
}

/** A server's address. Only one that is read from a secret may hold a login. */
export function address(schemes: string[]): { read(text: string): URL; typed: z.ZodType<URL, string> } {
  const read = (text: string): URL => {
    const url = URL.canParse(text) && !/\s/.test(text.trim()) ? new URL(text.trim()) : undefined;
    if (!url?.hostname || !schemes.includes(url.protocol.slice(0, -1)))
      throw new InputError(`must be an address that starts with ${schemes.map((s) => `${s}://`).join(" or ")}.`);
    try {
      decodeURIComponent(`${url.username}:${url.password}`);
    } catch {
      throw new InputError("has a % in its login. Write it as %25.");
    }
    return url;
  };
  const typed = field((text) => {
    const url = read(text);
    if (url.username || url.password) throw new InputError("must not hold a login. Give user and password.");
    return url;
  });
  return { read, typed };
}

export const consoleAddress = address(["http", "https"])
  .typed.refine((url) => !url.search && !url.hash, "must be the console's address, without ? or #.")
  .transform((url) => `${url.origin}${url.pathname.replace(/\/+$/, "").replaceAll("|", "%7C")}`);

export const mailbox = field((text) => {
  if (/^[\w.!#$%&'*+/=?^`{|}~-]+@[\p{L}\p{N}.-]+$/u.test(text) && text.length <= 254) return text;
  throw new InputError(`${quoted(text)} is not one plain address, such as shift@example.org.`);
});

export const topicPrefix = field((text) => {
  if (/^[^$#+\p{C}][^#+\p{C}]{0,199}$/u.test(text)) return text.replace(/\/$/, "");
  throw new InputError(`${quoted(text)} must be a topic of at most 200 characters, without + or #, or a leading $.`);
});
