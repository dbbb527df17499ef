import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { visaPage } from "./support/pages";
import { button, field, region, rows } from "./support/screen";

const FEED = `<?xml version="1.0"?><rss version="2.0"><channel><title>Immigration rules</title>
  <item><title>Visa Fees (Amendment) Regulations 2026</title><link>https://gov.example/2026/14</link></item>
  <item><title>Residence Permits Order 2026</title><link>https://gov.example/2026/9</link></item>
  </channel></rss>`;

test("the preview offers a page's feed, and one click watches that instead", async ({ page, account, site }) => {
  await account.project();
  const feed = site.serve("/rules.rss", { type: "application/rss+xml", body: FEED });
  const links = `<link rel="alternate" type="application/rss+xml" title="New immigration rules" href="/rules.rss">
    <link rel="alternate" type="application/akn+xml" href="/rules/data.akn">`;
  await page.goto("/sources/new");
  await field(page, "Address").fill(site.serve("/rules", visaPage({ extra: links })));
  await page.keyboard.press("Enter");
  await expect(rows(page, "Structured versions")).toHaveText([/Akoma Ntoso/, /Feed: New immigration rules/]);
  await inspect(page, "source-alternates");

  await button(page, /^Watch this instead: Feed/).click();
  await expect(field(page, "Address")).toHaveValue(feed);
  await expect(page.getByText("You will be told of each new entry.")).toBeVisible();
  await expect(rows(page, "Structured versions")).toHaveCount(0);
});

test("a register that answers only to a POST is previewed and saved", async ({ page, account, site }) => {
  await account.project();
  const url = site.serve("/search", ({ method }) => (method === "POST" ? visaPage({}) : { status: 405, body: "" }));
  await page.goto("/sources/new");
  await field(page, "Address").fill(url);
  await page.keyboard.press("Enter");
  await expect(page.getByText(/needs a POST/)).toBeVisible();

  await page.getByText("More options").click();
  await field(page, "Ask for the page").selectOption("json");
  await field(page, "JSON to send").fill('{"type": ');
  await button(page, "Preview again").click();
  await expect(field(page, "JSON to send")).toHaveAccessibleDescription(/not valid JSON/);

  await field(page, "Ask for the page").selectOption("form");
  await button(page, "Add a field").click();
  await field(page, "Field name").fill("category");
  await field(page, "Field value").fill("Short-stay visas");
  await button(page, "Preview again").click();
  await expect(region(page, "What is read")).toContainText("60 EUR");
  await inspect(page, "source-post");

  await button(page, "Save source").click();
  await expect(rows(page, "Facts").first()).toBeVisible();
  await page.goto(`${page.url()}/settings`);
  await expect(field(page, "Field value")).toHaveValue("••••");
  await button(page, "Add a field").click();
  await field(page, "Field name").last().fill("year");
  await button(page, "Save settings").click();
  await expect(page.getByText("Settings saved.")).toBeVisible();
  await field(page, "Field value").first().scrollIntoViewIfNeeded();
  await inspect(page, "source-post-sealed");
});
