import { readFileSync } from "node:fs";
import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { visaPage } from "./support/pages";
import { button, field, go, link, pick, region, rows, title } from "./support/screen";

test("jurisdictions are nested, moved, paused and deleted, and add to the prompt", async ({ page, account, site }) => {
  const project_id = await account.project();
  const dialog = page.getByRole("dialog");
  await page.goto(`/projects/${project_id}`);
  for (const name of ["Europe", "Northmark"]) {
    await button(page, "Add a jurisdiction").click();
    await field(dialog, "Name").fill(name);
    await field(dialog, "Prompt").fill(`Mind the rules of ${name}.`);
    await button(dialog, "Add jurisdiction").click();
  }

  await link(page, "Northmark").click();
  await pick(page, "More for Northmark", "Edit or move");
  await expect(field(dialog, "Inside").locator("option")).toHaveText(["The project itself", "Europe"]);
  await field(dialog, "Inside").selectOption("Europe");
  await button(dialog, "Save").click();
  await link(region(page, "Europe › Northmark"), "Add source").click();
  await field(page, "Address").fill(site.serve("/visa", visaPage()));
  await button(page, "Save source").click();
  await expect(region(page, "Compiled prompt")).toContainText(/Visa fee.*rules of Europe.*rules of Northmark/s);

  await go(page, "Breadcrumb", "Northmark");
  await link(page, "Europe").click();
  await expect(rows(region(page, "Europe"), "Sources")).toHaveText([/Europe › Northmark/]);
  await link(page, "Northmark").click();
  await pick(page, "More for Northmark", "Pause jurisdiction");
  await expect(rows(page, "Sources")).toHaveText([/Paused/]);
  await pick(page, "More for Northmark", "Delete jurisdiction");
  await button(dialog, "Delete jurisdiction").click();
  await expect(dialog.getByRole("alert")).toBeVisible();
  await button(dialog, "Cancel").click();

  await rows(page, "Sources").getByRole("link").click();
  await pick(page, "More for this source", "Delete source");
  await button(dialog, "Delete source").click();
  await link(page, /^Northmark/).click();
  await pick(page, "More for Northmark", "Delete jurisdiction");
  await button(dialog, "Delete jurisdiction").click();
  await expect(region(page, "Jurisdictions").getByRole("link")).toHaveText(["All sources", "Europe"]);
});

test("a project is edited beside a colleague, unwatched, paused and deleted", async ({ page, account }) => {
  const id = await account.project();
  const dialog = page.getByRole("dialog");
  await page.goto(`/projects/${id}`);

  await button(page, "Edit").click();
  await button(dialog, "Add a field").click();
  await field(dialog, "Field name").fill("Processing time");
  await field(dialog, "Type").selectOption("Period of time");
  await account.call("PATCH", `/projects/${id}`, { name: "Visas for staff" });
  await button(dialog, "Save").click();
  await button(dialog, "Save mine anyway").click();
  await expect(title(page)).toHaveText("Visas for staff");
  expect(await account.call("GET", `/projects/${id}`)).toMatchObject({
    fields: [{ name: "Processing time", kind: "duration" }],
  });

  await pick(page, "Notify: At once", "Only my tickets");
  await expect(button(page, "Notify: Only my tickets")).toBeVisible();
  await expect(page.getByText("Nobody watches this project")).toBeVisible();
  await inspect(page, "project-unwatched");
  await pick(page, "More for this project", "Pause project");
  await expect(page.getByText("This project is paused")).toBeVisible();
  await pick(page, "More for this project", "Delete project");
  await button(dialog, "Delete project").click();
  await expect(page.getByText("No projects yet")).toBeVisible();
  await page.goto(`/projects/${id}`);
  await expect(title(page)).toHaveText("Not found");
});

test("a long list pages and is searched", async ({ page, account }) => {
  for (let number = 1; number <= 60; number++) await account.project({ name: `Subject ${number}` });
  await page.goto("/projects");
  await button(page, "Show more").click();
  await expect(rows(page, "Projects")).toHaveCount(60);
  await field(page, "Search projects").fill("subject 42");
  await expect(rows(page, "Projects")).toHaveText([/Subject 42/]);
  await page.reload();
  await expect(field(page, "Search projects")).toHaveValue("subject 42");
  await field(page, "Search projects").fill("tariffs");
  await expect(page.getByText("Nothing matches “tariffs”")).toBeVisible();
});

test("facts are tabled by jurisdiction, as of a date, and exported", async ({ page, account, site }) => {
  const project_id = await account.project({ fields: [{ name: "Visa fee", kind: "money" }] });
  for (const [country, fee] of [
    ["Southport", 45],
    ["Northmark", 60],
  ] as const) {
    const jurisdiction_id = await account.create("/jurisdictions", { project_id, name: country });
    await account.source({ project_id, jurisdiction_id, url: site.serve(`/${country}`, visaPage({ country, fee })) });
  }
  await page.goto(`/projects/${project_id}/facts`);
  const table = region(page, "Facts by jurisdiction");
  await expect(table.getByRole("row")).toHaveText([/Visa fee/, /^Northmark.*60 EUR/, /^Southport.*45 EUR/]);
  await field(page, "All facts").click();
  await expect(table.getByRole("cell", { name: "15 days", exact: true })).toHaveCount(2);

  const download = page.waitForEvent("download");
  await button(page, "Export CSV").click();
  const csv = readFileSync(await (await download).path(), "utf8");
  expect(csv).toMatch(/Northmark.*60 EUR/);
  expect(csv).toMatch(/Southport.*45 EUR/);

  await field(page, "As of").fill("2020-03-04");
  await expect(page.getByText("Nothing had been read by 4 Mar 2020")).toBeVisible();
});
