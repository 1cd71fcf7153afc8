import { InputError } from "../../plant/input-error.ts";

export const LOOPBACK = "127.0.0.1";

export function explainPort(port: number, flag: string): (error: NodeJS.ErrnoException) => never {
  return (error) => {
    if (error.code === "EADDRINUSE") throw new InputError(`Port ${port} is in use. Choose another with ${flag}.`);
    if (error.code === "EACCES") throw new InputError(`Port ${port} needs privileges. Choose another with ${flag}.`);
    throw error;
  };
}
