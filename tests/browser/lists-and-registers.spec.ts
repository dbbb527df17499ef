import { expect, test } from "./support/fixtures";
import { decisionLink, decisionsFeed, firmsRegister, watch, watchDecisions, watchFirms } from "./support/law";
import { colleague } from "./support/people";
import { button, field, go, link, region, rows } from "./support/screen";

test("a new entry is a link with its date, and the list keeps every entry, searched and paged", async ({
  page,
  account,
  site,
}) => {
  const { source, change, publish } = await watchDecisions(account, site);
  await page.goto(`/changes/${change}`);
  await expect(rows(page, "What changed")).toHaveText([/Published.*Decision 4.*4 Mar 2026.*without a licensed pilot/]);
  await expect(link(rows(page, "What changed"), /^Decision 4/)).toHaveAttribute("href", decisionLink(4));

  await page.goto(`/sources/${source}`);
  await expect(rows(page, "Entries")).toHaveText([/Decision 4/, /Decision 3/, /Decision 2/, /Decision 1/]);
  await publish(decisionsFeed(60, 56));
  await go(page, "Source", "Entries");
  await expect(page.getByText(/^60 entries/)).toBeVisible();
  await button(page, "Show more").click();
  await expect(rows(page, "Entries").last()).toContainText("Decision 1:");
  await page.getByRole("searchbox", { name: "Search entries" }).fill("kapok");
  await expect(rows(page, "Entries")).toHaveCount(12);

  const empty = await watch(account, site, "Consultations", decisionsFeed(0));
  await page.goto(`/sources/${empty.source}/entries`);
  await expect(page.getByText("Nothing has been published yet")).toBeVisible();
});

test("a register names who was listed, delisted or amended, and its rows are searched and paged", async ({
  page,
  account,
  site,
}) => {
  const { source, change, publish } = await watchFirms(account, site);
  const firm = (name: string) => rows(page, "What changed").filter({ hasText: name });
  await page.goto(`/changes/${change}`);
  await expect(firm("Sorrel Lines GmbH")).toContainText(/^Listed.*P-105/);
  await expect(firm("Juniper Ferries Oy")).toContainText(/^Delisted/);
  await expect(firm("Kapok Towage AS").getByRole("row")).toHaveText([
    "FieldBeforeAfter",
    /Standing.*Active.*Suspended/i,
  ]);

  await publish(firmsRegister({ later: true, more: 56 }));
  await page.goto(`/sources/${source}`);
  await go(page, "Source", "Rows");
  const names = region(page, "Rows").getByRole("rowheader");
  await expect(names).toHaveCount(50);
  await button(page, "Show more").click();
  await expect(names).toHaveCount(60);
  await page.getByRole("searchbox", { name: "Search rows" }).fill("suspended");
  await expect(names).toHaveText(["Kapok Towage AS"]);
  await button(page, "Kapok Towage AS").click();
  await expect(page.getByRole("dialog")).toContainText(/Licence.*P-102.*Port.*Southport/);
});

test("an editor corrects the identifying columns, which raises no alert and outlasts other settings", async ({
  page,
  account,
  site,
  server,
  browser,
}) => {
  const { source } = await watch(account, site, "Licensed firms", firmsRegister());
  await page.goto(`/sources/${source}/rows`);
  await expect(page.getByText("identified by “Licence”, as found automatically")).toBeVisible();
  await button(page, "Choose the columns").click();
  await field(page, "Licence").uncheck();
  await field(page, "Name").check();
  await field(page, "Port").check();
  await button(page, "Save").click();
  await expect(page.getByText("identified by “Name” and “Port”, as chosen by your team")).toBeVisible();
  expect(await account.call("GET", "/changes")).toMatchObject({ items: [] });

  await go(page, "Source", "Settings");
  await field(page, "Character encoding").fill("utf-8");
  await button(page, "Save settings").click();
  await expect
    .poll(() => account.call("GET", `/sources/${source}`))
    .toMatchObject({ read_options: { encoding: "utf-8", key_columns: ["Name", "Port"] } });

  const viewer = (await colleague(account, server, browser, { role: "viewer" })).page;
  await viewer.goto(`/sources/${source}/rows`);
  await expect(viewer.getByText("identified by “Name” and “Port”")).toBeVisible();
  await expect(button(viewer, "Choose the columns")).toHaveCount(0);
});
