import { defineConfig } from "@playwright/test";
import { chromiumPath } from "./support/chromium";

const patience = Number(process.env.LWD_PATIENCE_MS ?? 60_000);

// Time-outs are generous and nothing is retried: a slow machine passes, and a flaky test shows.
export default defineConfig({
  outputDir: "test-results",
  // Each test has a server of its own, and spends a part of its time waiting for it.
  fullyParallel: true,
  workers: 3,
  timeout: 300_000,
  expect: { timeout: patience },
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  use: {
    viewport: { width: 1280, height: 860 },
    locale: "en-GB",
    timezoneId: "Europe/Berlin",
    // Or axe could measure the contrast of a toast as it fades.
    contextOptions: { reducedMotion: "reduce" },
    actionTimeout: patience,
    screenshot: "only-on-failure",
    launchOptions: {
      // The whole browser draws a toolbar for each test, even when headless.
      executablePath: chromiumPath("chromium-headless-shell"),
      // Chromium's sandbox refuses to run as root.
      chromiumSandbox: process.getuid?.() !== 0,
      args: [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--no-pings",
        // As the whole browser has it. The shell would snap letters to pixels.
        "--font-render-hinting=none",
      ],
    },
  },
});
