import { OWNER } from "./support/account";
import { expect, test } from "./support/fixtures";
import { visaPage } from "./support/pages";
import { button, field, go, link, region, rows, title } from "./support/screen";

test("from the set-up link to the change view, and all of it survives kill -9", async ({ page, server, site }) => {
  const checks = rows(page, "Checks");
  const story = [/^Changed/, /^Failed.*404/, /^Cosmetic/, /^Unchanged/, /^Baseline/];

  await test.step("set up the organisation", async () => {
    await page.goto(await server.setupLink());
    await field(page, "Organisation").fill(OWNER.name);
    await field(page, "Work email").fill(OWNER.email);
    await field(page, "Password").fill(OWNER.password);
    await button(page, "Create organisation").click();
  });

  await test.step("create a project and add the page", async () => {
    await button(page, "Create your first project").click();
    await field(page, "Name").fill("Business visas");
    await field(page, "What do you want to know?").fill("What is the visa fee?");
    await button(page, "Create project").click();
    await expect(title(page)).toHaveText("Business visas");
    await link(page, "Add the first source").click();
    await field(page, "Address").fill(site.serve("/visa", visaPage({ fee: 60 })));
    await button(page, "Save source").click();
    await expect(rows(page, "Facts").first()).toContainText("The visa fee is 60 EUR");
    await expect(region(page, "Compiled prompt")).toContainText("What is the visa fee?");
  });

  await test.step("the page stays, gets a new footer, vanishes, and raises its fee", async () => {
    await go(page, "Source", "Checks");
    const checkNow = async (total: number) => {
      await button(page, "Check now").click();
      await expect(checks).toHaveCount(total);
    };
    await checkNow(2);
    site.serve("/visa", visaPage({ fee: 60, footer: "Now on social media" }));
    await checkNow(3);
    site.remove("/visa");
    await checkNow(4);
    await expect(page.getByRole("alert")).toContainText("The last check failed");
    site.serve("/visa", visaPage({ fee: 80, footer: "Now on social media" }));
    await checkNow(5);
    await expect(checks).toHaveText(story);
    await expect(page.getByRole("alert")).toBeHidden();
  });

  await test.step("the cosmetic check shows what it did not report", async () => {
    await checks.nth(2).getByRole("link").click();
    await expect(rows(page, "Cosmetic differences").filter({ hasText: "social media" })).toBeVisible();
    await button(page, "Close").click();
  });

  async function expectOneChange() {
    await go(page, "Main", "Changes");
    await expect(rows(page, /^Changes on/)).toHaveCount(1);
    await link(page, /60 EUR → 80 EUR/).click();
    await expect(title(page)).toHaveText(/fee: 60 EUR → 80 EUR/i);
    await expect(region(page, "What changed").locator("mark")).toHaveText([/60 EUR/, /80 EUR/]);
    await expect(region(page, "Side by side").getByRole("deletion")).toHaveText([/^60/]);
    await expect(region(page, "Side by side").getByRole("insertion")).toHaveText([/^80/]);
    await expect.poll(() => server.mails()).toEqual([expect.stringContaining(page.url())]);
  }

  await test.step("one change, one mail", expectOneChange);

  await test.step("after kill -9 and a restart", async () => {
    await server.kill("SIGKILL");
    await server.start();
    await page.reload();
    await page.getByRole("navigation", { name: "Breadcrumb" }).getByRole("link").last().click();
    await go(page, "Source", "Checks");
    await expect(checks).toHaveText(story);
    await go(page, "Main", "Notifications");
    await expect(rows(page, "Notifications")).toHaveText([/80 EUR/]);
    await expectOneChange();
  });
});
