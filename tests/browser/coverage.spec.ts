import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { feeTable, visaPage } from "./support/pages";
import { sampleFirm } from "./support/sample";
import { button, field, go, link, rows } from "./support/screen";

test.describe.configure({ timeout: 200_000 });

test("a project's coverage is proved by a signed report", async ({ page, account, site }, { outputDir }) => {
  const { project, change } = await sampleFirm(account, site);
  const ticket = await account.create("/tickets", { revision_id: change });
  await account.call("PATCH", `/tickets/${ticket}`, { version: 1, status: "resolved", resolution: "Clients told." });
  await page.goto("/dashboard");
  await go(page, "Reports", "Coverage");
  await field(page, "Project").selectOption(project);
  await field(page, "Last day").fill("2020-01-01");
  await button(page, "Make report").click();
  await expect(page.getByText("The last day comes before the first.")).toBeVisible();

  await field(page, "Last day").fill(new Date().toISOString().slice(0, 10));
  await button(page, "Make report").click();
  await expect(page.getByText("The report is ready")).toBeVisible();
  await inspect(page, "report-coverage");
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Download").click()]);
  expect(download.suggestedFilename()).toMatch(/^coverage-.*\.zip$/);
  await download.saveAs(`${outputDir}/coverage.zip`);
});

test("linked documents stay under their page until they are searched for", async ({ page, account, site }) => {
  site.serve("/fees.csv", { type: "text/csv", body: feeTable(120) });
  const extra = `<p>See the <a href="/fees.csv">schedule of other fees</a>.</p>`;
  await account.source({ project_id: await account.project(), url: site.serve("/visa", visaPage({ extra })) });
  await expect.poll(async () => (await account.call<{ items: [] }>("GET", "/sources")).items.length).toBe(2);
  await page.goto("/sources");
  await expect(rows(page, "Sources")).toHaveText([/1 linked document/]);
  await inspect(page, "sources-with-documents");
  await field(page, "Search sources").fill("schedule");
  await expect(link(page, "schedule of other fees")).toBeVisible();
});

test("a chart does not join amounts in two currencies", async ({ page, account, site }) => {
  const serve = (fee: string) => site.serve("/fee", { type: "text/plain", body: `The visa fee is ${fee}.` });
  const source = await account.source({ project_id: await account.project(), url: serve("60 EUR") });
  for (const fee of ["80 EUR", "70 GBP"]) {
    serve(fee);
    await account.check(source);
  }
  await page.goto(`/sources/${source}`);
  await expect(page.getByRole("img", { name: "Visa fee over time: 60 EUR, then 80 EUR", exact: true })).toBeVisible();
  await expect(page.getByRole("img", { name: "Visa fee over time: 70 GBP", exact: true })).toBeVisible();
  await inspect(page, "chart-in-two-currencies");
});

test("the dashboard shows a source that is unusually quiet", async ({ page, account, site }) => {
  const id = await account.source({ project_id: await account.project(), url: site.serve("/visa", visaPage()) });
  // The binary's clock cannot be moved on by months. Which sources are quiet is tested in tests/local.
  const quiet = {
    id,
    name: "Enforcement decisions",
    project_name: "Business visas",
    last_changed_at: "2026-08-14T07:00:00Z",
    quiet_days: 140,
    longest_quiet_days: 21,
  };
  await page.route("**/api/v1/reports/quiet-sources*", (route) =>
    route.fulfill({ json: { items: [quiet], next_cursor: null } }),
  );
  for (const path of ["/dashboard/health", "/dashboard"]) {
    await page.goto(path);
    await expect(rows(page, "Unusually quiet sources")).toHaveText([/more than 21 days.*Quiet for 140 days/]);
  }
  await inspect(page, "dashboard-quiet");
  await link(page, "Enforcement decisions").click();
  await expect(page).toHaveURL(new RegExp(`/sources/${id}$`));
});
