import { readFileSync } from "node:fs";
import type { Page } from "@playwright/test";
import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { visaPage } from "./support/pages";
import { sampleFirm } from "./support/sample";
import { button, field, go, link, region, rows } from "./support/screen";

test.describe.configure({ timeout: 400_000 });

const table = (page: Page, name: string) => page.getByRole("table", { name, exact: true }).locator("tbody tr");
const figure = (page: Page, name: string) => page.locator(`dt:text-is("${name}") + dd`);

async function csv(page: Page) {
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Export CSV").click()]);
  return readFileSync(await download.path(), "utf8");
}

test("the dashboard shows what needs doing, and reports on what was done", async ({ page, account, site }) => {
  const { project, change, noise } = await sampleFirm(account, site);
  const me = await account.call<{ id: string }>("GET", "/me");
  const urgent = { title: "Tell clients about the new fee", assignee_id: me.id, due_date: "2024-03-01" };
  await account.create("/tickets", { revision_id: change, ...urgent });
  const settled = await account.create("/tickets", { revision_id: noise, title: "Check the waiting room notice" });
  await account.call("PATCH", `/tickets/${settled}`, { version: 1, status: "resolved", resolution: "No action." });

  await page.goto("/");
  await go(page, "Main", "Dashboard");
  await expect(rows(page, "Assigned to you")).toHaveText([/Tell clients about the new fee.*Was due.*2024/]);
  await expect(rows(page, "Changes to decide on")).toHaveText([/50 EUR → 60 EUR/, /120.*150/]);
  await expect(rows(page, "Failing sources")).toHaveText([/Schedule of consular fees.*3 failed checks/]);
  await expect(region(page, "Other tickets due soon")).toContainText("None is overdue");
  await inspect(page, "dashboard");

  await go(page, "Reports", "Changes");
  await expect(table(page, "Changes by project")).toHaveText(["Business visas3", "Work permits1"]);
  await expect(table(page, "Changes by jurisdiction").first()).toHaveText(/Northern Union › Northmark.*2$/);
  await page.getByText("Show the figures").click();
  await expect(table(page, "Changes over time")).toHaveCount(30);
  await page.getByText("Show the figures").click();
  await inspect(page, "report-changes");

  await field(page, "Project").selectOption(project);
  await expect(region(page, "3 changes detected")).toBeVisible();
  await field(page, "Period").selectOption("12 months");
  await expect(region(page, "3 changes detected")).toContainText("by month");
  const file = await csv(page);
  expect(file).toContain("Business visas,Northern Union > Northmark,2");
  expect(file).not.toContain("Work permits");

  await go(page, "Reports", "Health");
  await expect(figure(page, "Working")).toHaveText("2");
  await expect(page.getByText("No source is failing")).toBeVisible();
  await field(page, "Project").selectOption("All projects");
  await expect(figure(page, "Failing")).toHaveText("1");
  await expect(link(page, "Schedule of consular fees")).toBeVisible();
  await inspect(page, "report-health");

  await go(page, "Reports", "Resolution");
  await expect(table(page, "Tickets by project")).toHaveText([/^Business visas21.*minute/]);
  await expect(table(page, "Tickets by time taken").first()).toHaveText("Within a day1100%");
  await inspect(page, "report-resolution");
  await field(page, "Up to").fill("2021-06-30");
  await expect(page.getByText("No tickets opened or resolved")).toBeVisible();
});

test("an admin prices the tokens that a model has used", async ({ page, account, site }) => {
  await page.goto("/dashboard/spend");
  await expect(page.getByText("No model was used")).toBeVisible();
  const fact = { quote: "The visa fee is 60 EUR.", name: "Visa fee", kind: "money", value: "60 EUR", confidence: 0.9 };
  const message = { role: "assistant", content: JSON.stringify({ facts: [fact], answer: "60 EUR." }) };
  const usage = { prompt_tokens: 400_000, completion_tokens: 100_000 };
  const body = JSON.stringify({ choices: [{ index: 0, finish_reason: "stop", message }], usage });
  const url = site.serve("/v1/chat/completions", { type: "application/json", body });
  const primary = { provider: "openai", url, model: "reader" };
  await account.call("PUT", "/settings/model", { primary, monthly_token_budget: 2_000_000 });
  await account.source({ project_id: await account.project(), url: site.serve("/visa", visaPage()) });

  await page.reload();
  await expect(figure(page, "Of the monthly budget")).toHaveText("25%");
  await button(page, "Set prices").click();
  await field(page, "Currency").fill("euros");
  await field(page, "Price of a million tokens sent").fill("2.50");
  await field(page, "Price of a million tokens received").fill("10");
  await button(page, "Save prices").click();
  await expect(page.getByRole("alert")).toContainText("three letters");
  await field(page, "Currency").fill("eur");
  await button(page, "Save prices").click();
  await expect(figure(page, "Cost this month")).toHaveText("€2.00");
  await inspect(page, "report-spend");
  expect(await csv(page)).toContain(",400000,100000,2.00,EUR");
});
