import { type Command, Option, type OptionValues } from "commander";
import { type KafkaSettings, SASL_MECHANISMS } from "../../ingest/kafka/settings.ts";
import { InputError, quoted, suggest } from "../../plant/input-error.ts";
import { ROLES, type Role } from "../../service/roles.ts";
import { certificates } from "./certificates.ts";
import { secret } from "./secret.ts";

export function addKafkaFlags(command: Command): void {
  const sasl = "log in with SLUDGETWIN_KAFKA_USERNAME and SLUDGETWIN_KAFKA_PASSWORD";
  command
    .option("--kafka <brokers>", "keep the log in Kafka: host:port, or several with commas", readBrokers)
    .option("--role <roles>", `with Kafka, run only some of ${ROLES.join(",")}`, addRoles)
    .option("--kafka-prefix <name>", "starts the names of topics and groups (default: sludgetwin)", readPrefix)
    .option("--kafka-tls", "connect with TLS, as the next three also do")
    .option("--kafka-ca <file>", "the authority that signed the brokers' certificates")
    .option("--kafka-cert <file>", "this side's TLS certificate")
    .option("--kafka-key <file>", "the key of that certificate")
    .addOption(new Option("--kafka-sasl <mechanism>", sasl).choices(SASL_MECHANISMS));
}

export function kafkaSettings(flags: OptionValues): { kafka?: KafkaSettings; roles?: Role[] } {
  const { kafka: brokers, role: roles, kafkaPrefix: prefix = "sludgetwin" } = flags;
  if (!brokers) {
    const stray = Object.keys(flags).find((name) => /^(role$|kafka)/.test(name));
    if (stray) throw new InputError(`--${stray.replace(/[A-Z]/, "-$&").toLowerCase()} needs --kafka.`);
    return {};
  }
  for (const [flag, role] of Object.entries({ mqtt: "ingest", notify: "alerts" }))
    if (roles && flags[flag] !== undefined && !roles.includes(role))
      throw new InputError(`--${flag} is for the role ${role}. Add that to --role, or leave --${flag} out.`);
  const tls = certificates("kafka", flags) ?? (flags.kafkaTls ? {} : undefined);
  return { kafka: { brokers, prefix, tls, sasl: saslOf(flags.kafkaSasl) }, roles };
}

/** The text may hold a password, so no message repeats it. */
function readBrokers(text: string): string[] {
  const brokers = text.split(",").map((broker) => broker.trim());
  const portOf = (broker: string): number => Number(/^[\w.-]+:(\d+)$/.exec(broker)?.[1]);
  if (brokers.every((broker) => portOf(broker) >= 1 && portOf(broker) <= 65_535)) return brokers;
  throw new InputError("--kafka must be like host:9092, or host1:9092,host2:9092, with names or IPv4 addresses.");
}

function addRoles(text: string, before: Role[] = []): Role[] {
  const roles = text.split(",").map((role) => role.trim()) as Role[];
  const unknown = roles.find((role) => !ROLES.includes(role));
  if (unknown !== undefined) throw new InputError(`--role: ${quoted(unknown)} is no role. ${suggest(unknown, ROLES)}`);
  return [...before, ...roles];
}

function readPrefix(text: string): string {
  if (/^[a-z\d][\w.-]{0,199}$/i.test(text)) return text;
  throw new InputError(`--kafka-prefix: ${quoted(text)} is no topic's name. Use up to 200 of a-z, 0-9, ".", "_", "-".`);
}

function saslOf(mechanism?: (typeof SASL_MECHANISMS)[number]): KafkaSettings["sasl"] {
  const [username, password] = [secret("SLUDGETWIN_KAFKA_USERNAME"), secret("SLUDGETWIN_KAFKA_PASSWORD")];
  if (mechanism && username && password) return { mechanism, username, password };
  if (!(mechanism ?? username ?? password)) return undefined;
  throw new InputError(
    "--kafka-sasl, SLUDGETWIN_KAFKA_USERNAME and SLUDGETWIN_KAFKA_PASSWORD go together. Give all three.",
  );
}
