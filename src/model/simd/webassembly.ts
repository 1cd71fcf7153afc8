import { createHash } from "node:crypto";
import { RecentlyUsed } from "../recently-used.ts";

export interface Memory {
  buffer: ArrayBuffer;
  grow(pages: number): number;
}

// Node has WebAssembly, but its types come only with those of the browser.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

const instances = new RecentlyUsed<unknown>(128);

/** Equal binaries share one instance. So they must take the same imports, and keep nothing from call to call. */
export function instantiate<Exports>(binary: Uint8Array, imports: object = {}): Exports {
  const key = createHash("sha256").update(binary).digest("base64");
  return instances.get(key, () => new WebAssembly.Instance(new WebAssembly.Module(binary), imports).exports) as Exports;
}
