import { InputError } from "../../plant/input-error.ts";

export const LOOPBACK = "127.0.0.1";

export const isLoopback = (host: string): boolean => /^(localhost|::1|127(\.\d+){3})$/.test(host);

export function explainPort(port: number, flag: string): (error: NodeJS.ErrnoException) => never {
  return (error) => {
    if (error.code === "EADDRINUSE") throw new InputError(`Port ${port} is in use. Choose another with ${flag}.`);
    if (error.code === "EACCES") throw new InputError(`Port ${port} needs privileges. Choose another with ${flag}.`);
    throw error;
  };
}

export function explainHost(host: string, flag: string): (error: NodeJS.ErrnoException) => never {
  return (error) => {
    if (!["EADDRNOTAVAIL", "EAFNOSUPPORT", "EINVAL"].includes(error.code ?? "")) throw error;
    throw new InputError(`${flag}: this machine has no address ${host}. Give one of its own, or 0.0.0.0 for all.`);
  };
}
