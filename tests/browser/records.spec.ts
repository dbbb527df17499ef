import { readFile } from "node:fs/promises";
import { OWNER } from "./support/account";
import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { visaPage } from "./support/pages";
import { button, field, go, link, pick, rows, title } from "./support/screen";

test("an owner reads and verifies the trail, restores, holds, exports and at last deletes", async ({
  page,
  account,
  site,
}) => {
  const saved = async (click: () => Promise<void>) => {
    const [download] = await Promise.all([page.waitForEvent("download"), click()]);
    return readFile(await download.path(), "utf8");
  };
  const project_id = await account.project();
  const permits = await account.project({ name: "Work permits" });
  const source = await account.source({
    project_id,
    name: "Northmark business visa",
    url: site.serve("/visa", visaPage({ fee: 60 })),
  });
  await account.call("PATCH", `/projects/${project_id}`, { prompt: "Visa fee and processing time", paused: true });
  await account.call("DELETE", `/sources/${source}`);
  await account.call("DELETE", `/projects/${permits}`);

  await page.goto("/settings/audit");
  await button(page, "Verify the trail").click();
  await button(page, "Verify").click();
  await expect(page.getByText("Nothing was altered or removed")).toBeVisible();
  await expect(rows(page, "Audit entries").first()).toContainText("Audit trail verified");
  await page.getByText("A checkpoint to keep").click();
  const checkpoint = await page.getByRole("group", { name: "Checkpoint" }).locator("code").innerText();
  await button(page, "Verify the trail").click();
  await field(page, "An earlier checkpoint").fill(checkpoint.slice(0, -1));
  await button(page, "Verify").click();
  await expect(page.getByRole("dialog")).toContainText("cut short or was altered");
  await inspect(page, "audit-checkpoint");
  await field(page, "An earlier checkpoint").fill(checkpoint);
  await button(page, "Verify").click();
  await expect(page.getByText(/compared with the checkpoint of/)).toBeVisible();
  await inspect(page, "audit");
  await field(page, "Topic").selectOption("Projects");
  await expect(rows(page, "Audit entries")).toHaveCount(4);
  await button(page, "Project updated: Business visas").click();
  await expect(page.getByRole("row", { name: /Paused/ })).toHaveText("PausedNoYes");
  await inspect(page, "audit-entry");
  await link(page, "All entries about this").click();
  await expect(rows(page, "Audit entries")).toHaveCount(2);
  const csv = await saved(() => pick(page, "Export", "These entries as CSV"));
  expect(csv.match(/Z,[\w.]+/g)).toEqual(["Z,project.updated", "Z,project.created"]);

  await go(page, "Settings", "Deleted items");
  await button(page, "Hold Work permits").click();
  await field(page, "Reason").fill("Roe v. Northmark Ministry of Labour: preservation order of 3 March");
  await button(page, "Place hold").click();
  await expect(rows(page, "Deleted items")).toHaveText([
    /Work permits.*Under legal hold/,
    /Northmark business visa.*Purged on/,
  ]);
  await inspect(page, "trash");
  await button(page, "Restore Northmark business visa").click();
  await expect(rows(page, "Deleted items")).toHaveCount(1);

  await go(page, "Settings", "Holds and export");
  await button(page, "Place a hold").click();
  await field(page, "What to keep").selectOption("Business visas");
  await field(page, "Sources").selectOption("Northmark business visa");
  await field(page, "Reason").fill("Regulator's inquiry into fee advice");
  await button(page, "Place hold").click();
  await expect(rows(page, "Legal holds")).toHaveText([/Northmark business visa Source/, /Work permits Project/]);
  await button(page, "Export everything").click();
  expect(await saved(() => button(page, /^Download/).click())).toContain("README.txt");
  await inspect(page, "holds-and-export");
  for (const name of ["Work permits", "Northmark business visa"]) {
    await button(page, `Release ${name}`).click();
    await button(page, "Release hold").click();
  }

  await button(page, "Delete organisation").click();
  await field(page, "The organisation's name").fill("Halden");
  await field(page, "Your password").fill(OWNER.password);
  await button(page, "Delete everything").click();
  await expect(page.getByRole("alert")).toContainText("not the organisation's name");
  await inspect(page, "delete-organisation");
  await field(page, "The organisation's name").fill(OWNER.name);
  const visited: string[] = [];
  page.on("request", (request) => request.isNavigationRequest() && visited.push(request.url()));
  // Other requests find the session gone before the answer arrives.
  await page.route("**/organisation-deletions", async (route) => {
    const response = await route.fetch();
    await expect.poll(async () => (await page.request.post("/api/v1/auth/refresh")).status()).toBe(401);
    const refused = page.waitForResponse("**/auth/refresh");
    await page.evaluate(() => document.dispatchEvent(new Event("visibilitychange", { bubbles: true })));
    await refused;
    await route.fulfill({ response });
  });
  await button(page, "Delete everything").click();
  await expect(title(page)).toHaveText("The organisation has been deleted");
  expect(visited).toEqual([page.url()]);
  await inspect(page, "organisation-deleted");
});
