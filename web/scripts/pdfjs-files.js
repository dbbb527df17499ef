// pdf.js fetches its worker, fonts and character maps by address, so they are served as they are, from our own origin.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";

const manifest = createRequire(import.meta.url).resolve("pdfjs-dist/package.json");
const root = dirname(manifest);
const folder = `assets/pdfjs-${JSON.parse(readFileSync(manifest, "utf8")).version}`;

const within = (name) => readdirSync(`${root}/${name}`).map((file) => `${name}/${file}`);

// The legacy build also runs in browsers that are a year or two old.
const FILES = [
  "LICENSE",
  "legacy/build/pdf.min.mjs",
  "legacy/build/pdf.worker.min.mjs",
  "wasm/openjpeg_nowasm_fallback.js",
  "wasm/LICENSE_OPENJPEG",
  ...within("cmaps"),
  ...within("standard_fonts"),
];

/** Gives the app their folder as `PDFJS_FOLDER`. */
export const pdfjsFiles = () => ({
  name: "pdfjs-files",
  config: (_, { command }) => ({
    define: { PDFJS_FOLDER: JSON.stringify(command === "build" ? `/${folder}` : `/@fs${root}`) },
  }),
  generateBundle() {
    for (const file of FILES)
      this.emitFile({ type: "asset", fileName: `${folder}/${file}`, source: readFileSync(`${root}/${file}`) });
  },
});
