import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { button, field, link, rows } from "./support/screen";

const htmlPage = (title: string, main: string) =>
  `<!doctype html><html><head><title>${title}</title></head><body><main><h1>${title}</h1>${main}</main></body></html>`;
const TITLES = [
  "Speed limits in the inner harbour",
  "Waste reception from cruise ships",
  "Reporting of dangerous goods",
  "Dredging of the northern channel",
  "Licences for tugboats",
  "Closure of the staff canteen",
];

function circulars(count: number) {
  const item = (title: string, at: number) =>
    `<li><a href="/circulars/${at}">${title}</a> <time datetime="2026-03-1${at}">1${at} March 2026</time></li>`;
  return htmlPage("Circulars", `<ul>${TITLES.slice(0, count).map(item).reverse().join("")}</ul>`);
}

test("a new entry shows its document's facts, and a rule of words holds another back", async ({
  page,
  account,
  site,
}) => {
  const text = `<p>A licence for a tugboat costs 450 EUR.</p><p>Objections must be lodged by 15 February 2031.</p>
    <p>This circular takes effect on 1 March 2031.</p>`;
  site.serve("/circulars/4", htmlPage("Licences for tugboats", text));
  site.serve("/circulars/5", htmlPage("Canteen", "<p>The canteen is closed while its kitchen is being rebuilt.</p>"));
  const url = site.serve("/circulars", circulars(4));
  const source = await account.source({ project_id: await account.project(), url });

  await page.goto(`/sources/${source}/settings`);
  await field(page, "Alert watchers").selectOption("words");
  await button(page, /^Save/).click();
  await expect(page.getByText("Give a word or phrase, or ask for relevance.")).toBeVisible();
  await field(page, "Must have one of").fill("tugboat\npilot*");
  await inspect(page, "alert-rule-of-words");
  await button(page, /^Save/).click();
  await expect
    .poll(async () => (await account.call<{ alert_rule: object }>("GET", `/sources/${source}`)).alert_rule)
    .toMatchObject({ must_have: ["tugboat", "pilot*"] });

  site.serve("/circulars", circulars(6));
  await account.check(source);
  await page.goto("/changes");
  await expect(page.getByText("1 held back")).toBeVisible();
  await link(page, /^New entry: Licences for tugboats/).click();
  await expect(rows(page, "From its document")).toHaveText([/1 March 2031/, /15 February 2031/, /450 EUR/]);
  await expect(page.getByText(/Held back from the alert.*none of the words/)).toBeVisible();
  await inspect(page, "change-with-publications");

  await link(page, "Read the saved document").first().click();
  await expect(page.getByRole("heading", { level: 1, name: "Licences for tugboats" })).toBeVisible();
  await page.getByText("Saved copies").click();
  await expect(link(page, "Download the saved copy")).toBeVisible();
  await inspect(page, "saved-publication");

  await page.goto("/search?q=objections");
  await expect(link(page, "Licences for tugboats")).toBeVisible();
});
