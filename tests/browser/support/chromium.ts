import { chromium } from "@playwright/test";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The browser for the tests and for the server under test: LWD_BROWSER, else one on the PATH, else Playwright's. */
export function chromiumPath(...preferred: string[]): string {
  const { LWD_BROWSER = "", PATH = "" } = process.env;
  const onPath = [...preferred, "chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    PATH.split(delimiter).map((folder) => join(folder, name)),
  );
  const found = [LWD_BROWSER, ...onPath, chromium.executablePath()].find((path) => existsSync(path));
  if (!found)
    throw new Error("No Chromium found. Install it, set LWD_BROWSER, or run: npx playwright install chromium");
  return found;
}
