import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { visaPage } from "./support/pages";
import { button, field, go, link } from "./support/screen";

const NOTICE = `<html><head><title>Notice</title></head><body><h1>Scheme closed</h1>
  <p>This route has been replaced by the Electronic Travel Authorisation.</p>
  <p>Enquiries go to the consular helpdesk.</p></body></html>`;

test("a page in doubt is shown, and accepting it reports the change", async ({ page, account, site }) => {
  const source = await account.source({ project_id: await account.project(), url: site.serve("/visa", visaPage()) });
  site.serve("/visa", NOTICE);
  expect((await account.check(source)).outcome).toBe("failed");
  await page.goto(`/sources/${source}`);
  await expect(page.getByRole("blockquote").first()).toContainText("Electronic Travel Authorisation");
  await inspect(page, "source-in-doubt");

  await button(page, "Accept as a change").click();
  await expect(page.getByText("Is this what the source now says?")).toHaveCount(0);
  await go(page, "Source", "Revisions");
  await expect(link(page, /^Its text is replaced: “This route has been replaced/)).toBeVisible();
});

test("a change across a new address says that it came with an edit", async ({ page, account, site }) => {
  const source = await account.source({ project_id: await account.project(), url: site.serve("/visa", visaPage()) });
  await page.goto(`/sources/${source}/settings`);
  await field(page, "Address").fill(site.serve("/moved", visaPage({ fee: 120 })));
  await button(page, "Save settings").click();
  await expect(page.getByText("Settings saved.")).toBeVisible();
  await account.idle(source);
  await page.goto("/changes");
  await expect(page.getByText("Came with an edit")).toBeVisible();
  await link(page, /60 EUR → 120 EUR/).click();
  await expect(page.getByText("This came with an edit of the source’s address")).toBeVisible();
  await inspect(page, "change-with-an-edit");
});
