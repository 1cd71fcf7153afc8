import type { Alarm, Notice } from "../notice.ts";

export interface Server {
  /** Without a login. */
  url: URL;
  user?: string;
  password?: string;
  token?: string;
}

export interface Attempt {
  /** The wall time. */
  now: number;
  signal: AbortSignal;
}

/** Takes notices one by one. `people` hear of what still matters, and a `journal` of every firing and every end. */
export interface Messenger {
  role: "people" | "journal";
  send(notice: Notice, attempt: Attempt): Promise<void>;
}

/** A plant's alarms, as one receiver should see them. */
export interface Board {
  plant: string;
  timezone: string;
  /** Firing, and not shelved. */
  alarms: Alarm[];
  /** What the receiver may have been shown before, and must now take down. */
  gone: Alarm[];
}

/** Is shown the present alarms whenever they change, and again at intervals. */
export interface Mirror {
  role: "mirror";
  show(boards: Board[], attempt: Attempt): Promise<void>;
}

export type Channel = Messenger | Mirror;

/** The receiver works, but objects to this one message. */
export class Refusal extends Error {}

/** The receiver has asked for a pause, in milliseconds. */
export class Throttled extends Error {
  readonly pause: number;

  constructor(message: string, pause: number) {
    super(message);
    this.pause = pause;
  }
}

/** An IPv6 address has brackets in a URL only. */
export const hostOf = ({ hostname }: URL): string => hostname.replace(/^\[|\]$/g, "");
