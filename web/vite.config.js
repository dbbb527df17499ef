import tailwindcss from "@tailwindcss/vite";
import react from "@vitejs/plugin-react";
import { env } from "node:process";
import { defineConfig } from "vite";
import { pdfjsFiles } from "./scripts/pdfjs-files.js";

export default defineConfig({
  plugins: [react(), tailwindcss(), pdfjsFiles()],
  resolve: { alias: { "@": `${import.meta.dirname}/src` } },
  build: {
    // The content security policy allows no fonts from data: addresses.
    assetsInlineLimit: 0,
    // Size is judged by scripts/first-load.js, from the manifest.
    manifest: true,
    reportCompressedSize: false,
    chunkSizeWarningLimit: Infinity,
    rolldownOptions: {
      // React Flow brings a "use no memo", which only the React Compiler reads.
      checks: { moduleLevelDirective: false },
      // Many small files compress worse than a few, and each shared icon would be one.
      output: {
        codeSplitting: {
          groups: [
            { name: "shell", tags: ["$initial"] },
            { name: "icons", test: /lucide-react/, minShareCount: 12 },
          ],
        },
      },
    },
  },
  server: { proxy: { "/api": env.LWD_API ?? "http://127.0.0.1:8080" } },
});
