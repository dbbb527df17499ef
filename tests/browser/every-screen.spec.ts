import type { Page } from "@playwright/test";
import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { watchAct, watchDecisions, watchFirms } from "./support/law";
import { sampleFirm } from "./support/sample";
import { button, field, go, link, region, rows, title } from "./support/screen";

test.describe.configure({ timeout: 900_000 });

type Screen = [name: string, path: string, open?: () => Promise<unknown>];

async function inspectEach(page: Page, screens: Screen[]) {
  for (const [name, path, open] of screens) {
    await test.step(name, async () => {
      await page.goto(path);
      await open?.();
      await inspect(page, name);
    });
  }
}

test("the screens before signing in pass axe and fit a phone", async ({ page, server }) => {
  await page.goto(await server.setupLink());
  await button(page, "Create organisation").click();
  await expect(page.getByRole("alert")).toHaveCount(3);
  await inspect(page, "setup");
  await page.goto("/login");
  await inspect(page, "login");
});

test("every signed-in screen passes axe and fits a phone", async ({ page, account, site }) => {
  await page.goto("/");
  await inspect(page, "first-visit");

  const { project, union, source, failing, change, noise, url } = await sampleFirm(account, site);
  const screens: Screen[] = [
    ["feed", "/"],
    ["change", `/changes/${change}`],
    ["saved-copy", `/changes/${change}`, () => button(page, "Saved copy").click()],
    [
      "noise",
      `/changes/${noise}`,
      () =>
        button(page, "This was noise")
          .click()
          .then(() => page.getByRole("radio").nth(1).check()),
    ],
    ["projects", "/projects"],
    ["project", `/projects/${project}?jurisdiction=${union}`],
    ["project-dialog", `/projects/${project}`, () => button(page, "Edit").click()],
    ["project-fields", `/projects/${project}/facts`],
    ["project-facts", `/projects/${project}/facts?view=all`],
    ["sources", "/sources"],
    ["source", `/sources/${source}`, () => page.getByRole("img", { name: /over time/ }).waitFor()],
    ["failing-source", `/sources/${failing}/checks`],
    ["check", `/sources/${source}/checks`, () => rows(page, "Checks").nth(1).getByRole("link").click()],
    ["revisions", `/sources/${source}/revisions`],
    ["documents", `/sources/${source}/documents`],
    ["source-settings", `/sources/${source}/settings`, () => button(page, "Add a step").click()],
    [
      "new-source",
      `/sources/new?project=${project}`,
      async () => {
        await field(page, "Address").fill(url);
        await page.keyboard.press("Enter");
        await rows(page, "Facts found").first().click();
        await region(page, "What is read").getByText("see you in person").click();
      },
    ],
    ["notifications", "/notifications"],
    ["model", "/settings/model", () => field(region(page, "Your model"), "Provider").selectOption("anthropic")],
  ];
  await inspectEach(page, screens);
});

test("the screens of an act, a list and a register pass axe and fit a phone", async ({ page, account, site }) => {
  const act = await watchAct(account, site);
  const list = await watchDecisions(account, site);
  const register = await watchFirms(account, site);
  const screens: Screen[] = [
    ["units-feed", "/"],
    ["act-change", `/changes/${act.change}`],
    ["act", `/sources/${act.source}`, () => link(page, "Table of contents").waitFor()],
    ["contents", `/sources/${act.source}/contents`, () => button(page, "Parts of Section 2").click()],
    ["provision", `/sources/${act.source}/provisions/4`, () => button(page, "Redline").click()],
    [
      "provision-rule",
      `/sources/${act.source}/settings`,
      async () => {
        await field(page, "Alert watchers").selectOption("provisions");
        await field(page, "Section 3 — Fees").check();
      },
    ],
    ["list-change", `/changes/${list.change}`],
    ["list", `/sources/${list.source}`, () => region(page, "Latest entries").waitFor()],
    ["entries", `/sources/${list.source}/entries`],
    ["register-change", `/changes/${register.change}`],
    ["rows", `/sources/${register.source}/rows`],
    ["row", `/sources/${register.source}/rows`, () => button(page, "Kapok Towage AS").click()],
    [
      "key-columns",
      `/sources/${register.source}/rows`,
      () =>
        button(page, "Choose the columns")
          .click()
          .then(() => page.getByRole("dialog").waitFor()),
    ],
  ];
  await inspectEach(page, screens);
});

test("on a phone the menu opens, leads on and closes; a chosen theme is kept", async ({ page, account }) => {
  await account.project();
  await page.setViewportSize({ width: 360, height: 740 });
  await page.goto("/");
  await button(page, "Menu").click();
  await button(page, /^Account/).click();
  await page.getByRole("menuitem", { name: "Dark" }).click();
  await go(page, "Main", "Projects");
  await expect(title(page)).toHaveText("Projects");
  await expect(page.getByRole("navigation", { name: "Main" })).toBeHidden();
  await page.reload();
  await expect(page.locator("body")).toHaveCSS("background-color", "rgb(17, 18, 22)");
});
