import type { Listener } from "./audience.ts";
import { alertmanager } from "./channels/alertmanager.ts";
import type { Channel, Server } from "./channels/channel.ts";
import { slack, teams } from "./channels/chat.ts";
import { email } from "./channels/email.ts";
import { grafana } from "./channels/grafana.ts";
import { scada } from "./channels/scada.ts";
import { webhook } from "./channels/webhook.ts";
import type { ReceiverFile, ReceiverSettings } from "./receiver-file.ts";

export interface Receiver extends Listener {
  channel: Channel;
  /** Takes its secrets out of a text, such as an answer that quotes the request. */
  redact(text: string): string;
}

/** Each mailbox is a receiver of its own, so that one that is full or misspelt holds up no other. */
export function openReceivers({ receivers, consoleUrl }: ReceiverFile): Receiver[] {
  return receivers.flatMap((settings) => {
    const { name, plants, kinds, severity } = settings;
    const server = serverOf(settings);
    const shared = { filter: { plants, kinds, severity }, redact: redactor(server) };
    if (settings.type === "email")
      return [...new Set(settings.to)].map((to) => ({
        name: `${name}/${to}`,
        channel: email(server, { ...settings, to }, consoleUrl),
        ...shared,
      }));
    const channel =
      settings.type === "mqtt"
        ? scada(server, settings.topic, consoleUrl)
        : { webhook, slack, teams, alertmanager, grafana }[settings.type](server, consoleUrl);
    return { name, channel, ...shared };
  });
}

function serverOf(settings: ReceiverSettings): Server {
  const { user, password, token } = settings as Partial<Server>;
  const url = new URL(settings.url);
  const inUrl = { user: decodeURIComponent(url.username), password: decodeURIComponent(url.password) };
  Object.assign(url, { username: "", password: "" });
  return { url, token, user: user || inUrl.user || undefined, password: password || inUrl.password || undefined };
}

/** The parts of a webhook's address that are shorter than this are words, not keys. */
const SHORTEST_KEY = 8;

function redactor({ url, user, password, token }: Server): (text: string) => string {
  const inUrl = [...`${url.pathname}${url.search}`.split(/[/?&=]/), ...url.searchParams.values()];
  const basic = password && Buffer.from(`${user}:${password}`).toString("base64");
  const secrets = [basic, password, token, ...inUrl.filter((part) => part.length >= SHORTEST_KEY)];
  return (text) => secrets.reduce<string>((rest, secret) => (secret ? rest.replaceAll(secret, "***") : rest), text);
}
