import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { createSecureContext } from "node:tls";
import type { OptionValues } from "commander";
import type { Certificates } from "../../ingest/mqtt/link.ts";
import { InputError } from "../../plant/input-error.ts";

/** The files of `--<link>-ca`, `--<link>-cert` and `--<link>-key`, read and checked. */
export function certificates(link: "mqtt" | "kafka", flags: OptionValues): Certificates | undefined {
  const [caFile, certFile, keyFile] = ["Ca", "Cert", "Key"].map((part) => flags[link + part]);
  if (!certFile !== !keyFile) throw new InputError(`--${link}-cert and --${link}-key go together. Give both.`);
  if (!caFile && !certFile) return undefined;
  const [ca, cert, key] = [
    read(`--${link}-ca`, caFile),
    read(`--${link}-cert`, certFile),
    read(`--${link}-key`, keyFile),
  ];
  const check = (fault: string, attempt: () => unknown): void => {
    try {
      attempt();
    } catch {
      throw new InputError(fault);
    }
  };
  // As text, because TLS would silently ignore an authority in the binary form.
  if (ca) check(`--${link}-ca: ${caFile} holds no certificate in PEM.`, () => new X509Certificate(ca.toString()));
  const pair = `--${link}-cert and --${link}-key must be a certificate and its own key, in PEM and without a passphrase.`;
  check(pair, () => createSecureContext({ cert, key }));
  return { ca, cert, key };
}

function read(flag: string, path?: string): Buffer | undefined {
  try {
    return path ? readFileSync(path) : undefined;
  } catch (error) {
    throw new InputError(`${flag}: ${path} cannot be read (${(error as NodeJS.ErrnoException).code}).`);
  }
}
