import { readFileSync } from "node:fs";
import { defineConfig, type Plugin } from "vite";

// Vite gathers the licences of bundled code, but not that of a typeface.
const typefaceLicence: Plugin = {
  name: "typeface-licence",
  generateBundle() {
    const source = readFileSync("node_modules/@fontsource-variable/inter/LICENSE");
    this.emitFile({ type: "asset", fileName: "inter-licence.txt", source });
  },
};

// Builds the console's page. The server knows its files by name.
export default defineConfig({
  root: "src/dashboards/console/page",
  base: "./",
  logLevel: "warn",
  plugins: [typefaceLicence],
  build: {
    license: { fileName: "licences.md" },
    outDir: "../../../../dist/dashboards/console/page",
    emptyOutDir: false,
    assetsInlineLimit: 0,
    modulePreload: false,
    rolldownOptions: {
      output: {
        entryFileNames: "console.js",
        assetFileNames: ({ names }) => (names[0].endsWith(".css") ? "console.css" : "[name][extname]"),
      },
    },
  },
});
