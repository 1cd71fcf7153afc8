import { once } from "node:events";
import { connect } from "node:net";
import { createTransport } from "nodemailer";
import type { Notice } from "../notice.ts";
import { word } from "../wording.ts";
import { hostOf, type Messenger, Refusal, type Server } from "./channel.ts";

export interface MailSettings {
  from: string;
  to: string;
  starttls: boolean;
}

export function email({ url, user, password }: Server, settings: MailSettings, consoleUrl?: string): Messenger {
  const secure = url.protocol === "smtps:";
  const place = { host: hostOf(url), port: Number(url.port) || (secure ? 465 : user ? 587 : 25) };
  const options = {
    ...place,
    secure,
    auth: user ? { user, pass: password } : undefined,
    ignoreTLS: !settings.starttls,
    // A password goes in the clear only where the file says so.
    requireTLS: settings.starttls && user !== undefined,
  };
  return {
    role: "people",
    async send(notice, { signal }) {
      // A socket of our own, because nodemailer cannot be told to give up.
      const connection = connect({ ...place, signal }).on("error", () => {});
      try {
        await once(connection, "connect");
        await createTransport({ ...options, connection }).sendMail(letter(notice, settings, consoleUrl));
      } catch (error) {
        const { code, responseCode = 0, message } = error as Error & { code?: string; responseCode?: number };
        throw code === "EMESSAGE" && responseCode >= 500 ? new Refusal(message) : error;
      } finally {
        connection.destroy();
      }
    },
  };
}

function letter(notice: Notice, { from, to }: MailSettings, consoleUrl?: string): object {
  const { title, lines, link } = word(notice, consoleUrl);
  return {
    from: { name: "sludgetwin", address: from },
    to: { name: "", address: to },
    // A mail program would decode what looks like an encoded word.
    subject: title.replaceAll("=?", "= ?"),
    text: `${[...lines, ...(link ? [link] : [])].join("\n\n")}\n`,
    messageId: `<${notice.id}@${from.split("@")[1]}>`,
    // Keeps out-of-office replies away (RFC 3834).
    headers: { "Auto-Submitted": "auto-generated" },
  };
}
