import { expect, test } from "@playwright/test";
import { resolve } from "node:path";
import { button, field, rows } from "../support/screen";
import { Server } from "../support/server";

test("the README's picture: the demo's act, amended", async ({ page }) => {
  const demo = new Server();
  try {
    await demo.run("demo", "--port", "0", "--change-after", "0");
    await page.goto(await demo.printed(/Caught: .*Section \d.*\n +(http\S+)\s/));
    await field(page, "Email").fill(await demo.printed(/Sign in as (\S+) /));
    await field(page, "Password").fill(await demo.printed(/with the password (\S+)\s/));
    await button(page, "Sign in").click();

    const first = rows(page, "What changed").first();
    await expect(first.getByRole("link", { name: /^Section \d/ })).toBeVisible();
    await expect(button(first, "Show only the change")).toBeVisible();
    await expect(page.locator("[aria-busy=true]")).toHaveCount(0);
    await expect(first.getByRole("insertion").last()).toBeInViewport();
    await page.mouse.move(0, 0);
    await page.screenshot({ path: resolve(import.meta.dirname, "../../../docs/screenshot.png") });
  } finally {
    await demo.dispose();
  }
});
