export interface Memory {
  buffer: ArrayBuffer;
  grow(pages: number): number;
}

// Node has WebAssembly, but its types come only with those of the browser.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

export function instantiate<Exports>(binary: Uint8Array, imports: object = {}): Exports {
  return new WebAssembly.Instance(new WebAssembly.Module(binary), imports).exports as Exports;
}
