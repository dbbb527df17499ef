import process from "node:process";
import { gzipSync } from "node:zlib";
import { defineConfig } from "vite";

const BUDGET = 15_000;

const budget = {
  name: "widget-budget",
  writeBundle(_, { "widget.js": { code } }) {
    const size = gzipSync(code).length;
    process.stdout.write(`Gzipped widget: ${size} bytes.\n`);
    if (size > BUDGET) this.error(`The widget is over its budget of ${BUDGET} bytes.`);
    if (/\P{ASCII}/u.test(code)) this.error("Keep the widget to ASCII: a page reads it in the page's own encoding.");
  },
};

// Other people's pages name this file, so it is one classic script, with no hash in its name.
export default defineConfig({
  plugins: [budget],
  publicDir: false,
  build: {
    lib: { entry: "main.ts", formats: ["iife"], name: "LegalWatchDog", fileName: () => "widget.js" },
    outDir: "../dist",
    emptyOutDir: false,
    reportCompressedSize: false,
  },
});
