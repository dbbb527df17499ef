import { defineConfig } from "@playwright/test";
import tests from "../playwright.config";

export default defineConfig(tests, {
  testMatch: "readme.ts",
  use: { viewport: { width: 1280, height: 980 }, deviceScaleFactor: 1.5 },
});
