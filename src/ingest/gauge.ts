import { Gauge, type Registry } from "prom-client";

/** A gauge that is read when it is scraped. Its name gets `sludgetwin_` in front. */
export function addGauge(registry: Registry, name: string, help: string, read: () => number): void {
  new Gauge({
    name: `sludgetwin_${name}`,
    help,
    registers: [registry],
    collect() {
      this.set(read());
    },
  });
}
