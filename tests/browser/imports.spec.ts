import { readFile } from "node:fs/promises";
import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { csvFile, visaPage } from "./support/pages";
import { button, field, link, rows } from "./support/screen";

test("a file is previewed, imported and exported, and the export adds nothing", async ({ page, account, site }) => {
  const project = await account.project();
  const [fees, permits, guidance] = ["/fees", "/permits", "/guidance"].map((path) => site.serve(path, visaPage()));
  await account.source({ project_id: project, url: guidance, name: "Caseworker guidance" });
  const summary = (name: string) => expect(page.getByRole("heading", { name, exact: true })).toBeVisible();
  const preview = async (file: ReturnType<typeof csvFile>) => {
    await field(page, "Upload a file").check();
    await field(page, "File").setInputFiles(file);
    await button(page, "Preview").click();
  };

  await page.goto(`/projects/${project}`);
  await link(page, "Import").click();
  await button(page, "Preview").click();
  await expect(page.getByRole("alert")).toHaveText("Paste at least one address.");
  await field(page, "Addresses").fill("The pages that we spoke about");
  await inspect(page, "import-paste");
  await button(page, "Preview").click();
  await expect(page.getByRole("alert")).toContainText("No web address was found.");
  await link(page, "Try again").click();

  const sheet = [
    "Immigration watch list;;;;",
    "NAME;URL;Country;Frequency;Partner",
    `Visa fees;${fees};Europe > France;every 6 hours;M. Halden`,
    `Work permits;${permits};Europe > Germany;now and then;J. Roe`,
    `Caseworker guidance;${guidance};;;`,
    `Fees, second entry;${fees}/;;;`,
    "Consular notices;ask the embassy;;;",
  ];
  await preview(csvFile("Watch list.csv", sheet.join("\r\n")));
  await summary("2 sources and 3 jurisdictions will be added");
  await expect(rows(page, "About this import")).toHaveText(["These columns are not read: Partner."]);
  await expect(rows(page, "Rows")).toHaveText([
    /Visa fees.*Europe › France · Every 6 hours.*To add/,
    /Work permits.*“now and then” is not understood.*To add/,
    /Already watched/,
    /listed earlier \(Row 3\).*Listed twice/,
    /Consular notices.*not a web address.*Cannot import/,
  ]);
  await inspect(page, "import-preview");
  await field(page, "Show").selectOption("notes");
  await expect(rows(page, "Rows")).toHaveText([/Work permits/]);
  await button(page, "Import 2 sources").click();
  await summary("2 sources added");
  await expect(rows(page, "Rows")).toHaveText([/Added$/]);

  await link(page, "Open the project").click();
  await expect(rows(page, "Sources")).toHaveText([/Caseworker/, /Visa fees.*Europe › France/, /Work permits/]);
  const saved = page.waitForEvent("download");
  await button(page, "Export").click();
  const exported = await readFile(await (await saved).path(), "utf8");
  await link(page, "Import").click();
  await expect(rows(page, "Imports")).toHaveText([/Watch list.csv.*2 sources added/, /Could not be read/]);
  await field(page, "Upload a file").check();
  await page.getByText("Which files can be imported?").click();
  await inspect(page, "import-file");
  await preview(csvFile("sources.csv", exported));
  await summary("There is nothing to add");
  await expect(page.getByText("Left out: 3 already watched.")).toBeVisible();
});

test("a long import shows its progress, stops when asked, and goes on", async ({ page, account, site }) => {
  await account.project();
  const url = site.serve("/fees", visaPage());
  const list = Array.from({ length: 300 }, (_, number) => `${url}?page=${number},yes`);
  await page.goto("/sources/import");
  await field(page, "Addresses").fill(["Address,Paused", ...list].join("\n"));
  await button(page, "Preview").click();
  await button(page, "Import 300 sources").click();
  await expect(page.getByRole("progressbar", { name: "Sources added" })).toBeVisible();
  await button(page, "Stop").click();
  await page.screenshot({ path: "/tmp/imports/progress.png" });
  await expect(page.getByRole("heading", { name: /^Stopped, with \d+ of 300 sources added/ })).toBeVisible();
  await inspect(page, "import-stopped");
  await button(page, "Add the rest").click();
  await expect(page.getByRole("heading", { name: "300 sources added", exact: true })).toBeVisible({
    timeout: 180_000,
  });
});
