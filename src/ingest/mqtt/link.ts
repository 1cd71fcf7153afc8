import type { Done } from "../group-commit.ts";

export interface Message {
  topic: string;
  payload: Buffer;
  /** Kept by the broker from some earlier time, and sent because of a new subscription. */
  retained: boolean;
}

/** The message is acknowledged when `done` is called. With an error, its connection is dropped instead. */
export type Receive = (message: Message, done: Done) => void;

export interface Credentials {
  username: string;
  password?: string;
}

/** In PEM. */
export interface Certificates {
  ca?: Buffer;
  cert?: Buffer;
  key?: Buffer;
}

/** The service's place on a broker, whether embedded or outside. */
export interface Link {
  /** Without credentials. */
  url: string;
  /** At QoS 0, and only while connected. */
  publish(topic: string, payload: Buffer): void;
  close(): Promise<void>;
}
