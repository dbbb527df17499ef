import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { button, field, link, rows } from "./support/screen";

const MENU = `<nav><a href="/about">About us</a> <a href="/decisions">Decisions</a> <a href="/act">The Act</a></nav>`;
const FEED = `<link rel="alternate" type="application/rss+xml" href="/decisions.xml">`;
const html = (title: string, main: string) =>
  `<html><head><title>${title}</title>${FEED}</head><body>${MENU}<main><h1>${title}</h1>${main}</main></body></html>`;

const DECISIONS = [
  ["2024-03-29", "Hazel Bank is fined 80,000 EUR for late reports"],
  ["2024-03-22", "The licence of Aster Trading Ltd is withdrawn"],
  ["2024-03-15", "Birch Payments must stop taking new customers"],
  ["2024-03-08", "A warning is given to the board of Cedar Credit"],
] as const;
const SECTIONS = ["Scope", "Licences", "Reports", "Offences"];

test("a site is searched with progress, and one click watches what is ticked", async ({ page, account, site }) => {
  await account.project();
  const items = DECISIONS.map(([day, title]) => `<li><a href="/decisions/${day}">${title}</a> ${day}</li>`);
  const entries = DECISIONS.map(
    ([day, title]) => `<item><title>${title}</title><link>/decisions/${day}</link><pubDate>${day}</pubDate></item>`,
  );
  const sections = SECTIONS.map(
    (name, at) => `<h2>Article ${at + 1} ${name}</h2><p>A payment firm must follow the rules on ${name}.</p>`,
  );
  site.serve("/decisions", html("Decisions", `<ul>${items.join("")}</ul>`));
  site.serve("/decisions.xml", {
    type: "application/rss+xml",
    body: `<rss><channel><title>Latest decisions</title>${entries.join("")}</channel></rss>`,
  });
  site.serve("/act", html("Payment Services Act", sections.join("")));
  let answer = () => {};
  const after = new Promise<void>((resolve) => (answer = resolve));
  site.serve("/about", { body: html("About us", "<p>We have supervised payment firms since 1998.</p>"), after });

  await page.goto("/sources");
  await link(page, "Find sources").first().click();
  await field(page, "Home page").fill(site.serve("/", html("Payments Authority", "<p>We keep your money safe.</p>")));
  await button(page, "Search the site").click();
  await expect(page.getByText(/Pages visited: \d/)).toBeVisible();
  answer();

  const found = rows(page, "Proposed sources");
  await expect(found.nth(0)).toContainText(/Latest decisions.*Feed.*About 1 a week.*Hazel Bank is fined/);
  await expect(found.nth(1)).toContainText(/Payment Services Act.*An act with 4 articles/);
  await expect(found.nth(2)).toContainText("The same entries as “Latest decisions”");
  await found.nth(0).getByRole("checkbox").check();
  await found.nth(1).getByRole("checkbox").check();
  await button(page, "Watch 2 sources").click();
  await expect(link(page, "Watched")).toHaveCount(2);
  await page.reload();
  await expect(link(page, "Watched")).toHaveCount(2);
  await inspect(page, "discovery");
  await link(page, "Watched").first().click();
  await expect(page.locator("h1")).toContainText("Latest decisions");
});

test("a source watches a section for new pages", async ({ page, account, site }) => {
  await account.project();
  site.serve("/guidance/capital", html("Capital requirements", "<p>A firm must hold enough of its own funds.</p>"));
  const start = html("Guidance", `<p>Read our guidance on <a href="capital">capital</a> before you apply.</p>`);
  await page.goto("/sources/new");
  await field(page, "Address").fill(site.serve("/guidance/", start));
  await field(page, "Watch this section for new pages").check();
  await button(page, "Save source").click();
  await link(page, /^Entries/).click();
  await expect(rows(page, "Entries")).toHaveText([/Capital requirements/, /Guidance/]);
  await inspect(page, "section");
});
