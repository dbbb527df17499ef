import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { colleague } from "./support/people";
import { button, field, link, pick, region, rows, title } from "./support/screen";

test("an owner sees nothing of a restricted matter until they let themselves in", async ({
  page,
  account,
  server,
  browser,
}) => {
  const { page: jonas } = await colleague(account, server, browser, { role: "admin" });

  await test.step("it is restricted, allowed a model, and held", async () => {
    await jonas.goto("/matters/new");
    await field(jonas, "Title").fill("Project Heron");
    await field(jonas, "Restrict it to named people").check();
    await jonas.getByRole("button", { name: "Open matter" }).click();
    await expect(region(jonas, "Overview")).toContainText("Not allowed");
    await link(jonas, "Edit").click();
    await field(jonas, "Allow models and outside text recognition").check();
    await inspect(jonas, "restricted-form");
    await button(jonas, "Save").click();
    await expect(region(jonas, "Overview")).toContainText("Allowed");
    await pick(jonas, "More for this matter", "Place a legal hold");
    await field(jonas, "Reason").fill("Heron’s lender has sued.");
    await button(jonas, "Place hold").click();
    await expect(jonas.getByText("is under a legal hold")).toBeVisible();
  });

  await test.step("the trail, the holds and the export say only that it is there", async () => {
    await page.goto("/settings/audit");
    await button(page, "Matter created (restricted)").click();
    await expect(page.getByRole("dialog")).toContainText("restricted to other people");
    await expect(page.locator("body")).not.toContainText("Heron");
    await inspect(page, "restricted-audit");
    await page.goto("/settings/data");
    await button(page, "Export everything").click();
    await expect(rows(page, "Exports")).toContainText("It leaves out 1 restricted matter.");
    await expect(rows(page, "Legal holds")).toContainText("In a restricted matter");
    await expect(page.locator("body")).not.toContainText("Heron");
    await inspect(page, "restricted-data");
  });

  await test.step("the owner goes in, and its people hear why", async () => {
    await button(page, "Let me in to M-0001").click();
    await field(page, "Reason").fill("The regulator has asked for the file.");
    await inspect(page, "restricted-opening");
    await button(page.getByRole("dialog"), "Let me in").click();
    await expect(title(page)).toContainText("Project Heron");
    await expect(async () => {
      await jonas.goto("/notifications");
      await expect(jonas.getByText("The regulator has asked for the file.")).toBeVisible({ timeout: 3_000 });
    }).toPass();
  });
});
