import { expect, type Page } from "@playwright/test";
import type Axe from "axe-core";
import { readFileSync } from "node:fs";
import { join } from "node:path";

declare const axe: typeof Axe;
const AXE = readFileSync(new URL(import.meta.resolve("axe-core/axe.min.js")), "utf8");

const LOOKS = [
  { look: "light", colorScheme: "light", width: 1280 },
  { look: "dark", colorScheme: "dark", width: 1280 },
  { look: "phone", colorScheme: "light", width: 360 },
] as const;

/** Checks what is on screen in each look. With LWD_SCREENSHOTS set to a folder, it saves a picture of each too. */
export async function inspect(page: Page, name: string) {
  await expect(page.locator("h1")).toBeAttached();
  await expect(page.locator("[aria-busy=true]")).toHaveCount(0);
  // Axe is large, and slow until the browser has compiled it, so a page gets it once.
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(AXE);
  for (const { look, colorScheme, width } of LOOKS) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 860 });
    await page.evaluate(() => {
      for (const animation of document.getAnimations()) if (animation instanceof CSSTransition) animation.finish();
    });
    const folder = process.env.LWD_SCREENSHOTS;
    if (folder) {
      await page.evaluate(() => scrollTo(0, 0));
      await page.screenshot({ path: join(folder, `${name}-${look}.png`), fullPage: true });
    }

    const violations = await page.evaluate(async () => (await axe.run({ resultTypes: ["violations"] })).violations);
    const serious = violations
      .filter(({ impact }) => impact === "serious" || impact === "critical")
      .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary = "" }) => `${id}: ${html} ${failureSummary}`));
    expect.soft(serious, `${name}, ${look}: serious axe findings`).toEqual([]);
    const pageWidth = await page.evaluate(() => document.documentElement.scrollWidth);
    expect.soft(pageWidth, `${name}, ${look}: scrolls sideways`).toBeLessThanOrEqual(width);
  }
  await page.setViewportSize({ width: 1280, height: 860 });
}
