import { defineConfig } from "vite";

// Builds the console's page. The server knows its files by name.
export default defineConfig({
  root: "src/dashboards/console/page",
  base: "./",
  logLevel: "warn",
  build: {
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
