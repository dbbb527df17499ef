import { textFile } from "./support/documents";
import { expect, test } from "./support/fixtures";
import { csvFile, feeTable, visaPage, waitingRoom } from "./support/pages";
import { button, field, go, link, region, rows } from "./support/screen";

test("the preview highlights each fact, and a part is ignored or chosen by clicking", async ({
  page,
  account,
  site,
}) => {
  await account.project();
  await page.goto("/sources/new");
  await field(page, "Address").fill(site.serve("/visa", visaPage({ extra: waitingRoom("quiet") })));
  await page.keyboard.press("Enter");
  const text = region(page, "What is read");

  await rows(page, "Facts found").filter({ hasText: "15 days" }).click();
  await expect(text.locator("mark[aria-current]")).toHaveText(/processing time is 15 days/);
  await expect(text).not.toContainText("Published by the Ministry");
  await field(page, "Show what is left out").check();
  await expect(text).toContainText("Published by the Ministry");
  await field(page, "Show what is left out").uncheck();

  await text.getByText("ground floor").click();
  await button(page, "Ignore this").click();
  await expect(text).not.toContainText("ground floor");
  await expect(text).toContainText("15 days");
  await button(page, /^Stop ignoring/).click();
  await expect(text).toContainText("ground floor");

  await text
    .getByRole("paragraph")
    .filter({ hasText: /^Fees$/ })
    .click();
  await button(page, "Read only this").click();
  await expect(text).not.toContainText("15 days");
  await button(page, "Save source").click();
  await expect(rows(page, "Facts")).toHaveText([/60 EUR/, /35 EUR/]);
});

test("bad input is explained by its field, even in a closed section, and nothing typed is lost", async ({
  page,
  account,
  site,
}) => {
  await account.project();
  await page.goto("/sources/new");
  await field(page, "Name").fill("Consulate");
  await field(page, "Address").fill("not an address");
  await button(page, "Save source").click();
  await expect(field(page, "Address")).toHaveAttribute("aria-invalid", "true");

  await field(page, "Address").fill(site.serve("/gone", { status: 404, body: "Gone" }));
  await button(page, "Preview").click();
  await expect(region(page, "Preview").getByRole("alert")).toContainText("404");

  await page.getByText("More options").click();
  await field(page, "Ignore these parts").fill("div[");
  await page.getByText("More options").click();
  await button(page, "Save source").click();
  await expect(field(page, "Ignore these parts")).toBeFocused();
  await expect(field(page, "Ignore these parts")).toHaveAccessibleDescription(/not a CSS selector/);
  await expect(field(page, "Name")).toHaveValue("Consulate");
  expect(await account.call("GET", "/sources")).toMatchObject({ items: [] });
});

test("an uploaded file is previewed, saved and replaced", async ({ page, account }) => {
  await account.project();
  await page.goto("/sources/new");
  await field(page, "Upload a file").click();
  await field(page, "File").setInputFiles(csvFile("fees.csv", feeTable(120)));
  await expect(rows(page, "Facts found").filter({ hasText: "120 EUR" })).toBeVisible();
  await button(page, "Save source").click();
  await expect(rows(page, "Facts").filter({ hasText: "120 EUR" })).toBeVisible();

  await button(page, "Replace file").click();
  await field(page, "New version").setInputFiles(csvFile("fees-2027.csv", feeTable(150)));
  await button(page, "Upload and compare").click();
  await expect(rows(page, "Facts").filter({ hasText: "150 EUR" })).toBeVisible();
  await go(page, "Main", "Changes");
  await expect(link(page, /120 EUR → 150 EUR/)).toBeVisible();
});

test("browser steps reveal a page's text, and the check keeps a screenshot", async ({ page, account, site }) => {
  const script = `<button id="show">Show more</button><script>
    document.getElementById("show").onclick = () => document.getElementById("fees")
      .insertAdjacentHTML("beforeend", "<p id='late'>The courier fee is " + (20 + 7) + " EUR.</p>");
  </script>`;
  await account.project();
  await page.goto("/sources/new");
  await field(page, "Address").fill(site.serve("/visa", visaPage({ extra: script })));
  await page.getByText("More options").click();
  await field(page, "Open the page in a browser").selectOption("Always");
  for (const [action, selector] of [
    ["Click", "#show"],
    ["Wait for", "#late"],
  ] as const) {
    await button(page, "Add a step").click();
    await field(page, "Action").last().selectOption(action);
    await field(page, "Element (CSS)").last().fill(selector);
  }
  await button(page, "Save source").click();
  await expect(rows(page, "Facts").filter({ hasText: "27 EUR" })).toBeVisible();

  await go(page, "Source", "Checks");
  await rows(page, "Checks").getByRole("link").click();
  await page.getByText("Screenshot", { exact: true }).click();
  await expect(page.getByRole("img", { name: "The page as the browser showed it" })).not.toHaveJSProperty(
    "naturalWidth",
    0,
  );
});

test("the documents that a page links to are followed", async ({ page, account, site }) => {
  site.serve("/fees.csv", { type: "text/csv", body: feeTable(120) });
  const url = site.serve(
    "/visa",
    visaPage({ extra: `<p>See the <a href="/fees.csv">schedule of other fees</a>.</p>` }),
  );
  const source = await account.source({ project_id: await account.project(), url, follow_links: false });
  await page.goto(`/sources/${source}/documents`);
  await button(page, "Watch linked documents").click();
  await rows(page, "Sources").filter({ hasText: "fees.csv" }).getByRole("link").click();
  await expect(rows(page, "Facts").filter({ hasText: "120 EUR" })).toBeVisible();
});

test("saved e-mail and RTF can be uploaded as sources", async ({ page, account }) => {
  await account.project();
  await page.goto("/sources/new");
  await field(page, "Upload a file").check();
  await expect(page.getByText(/OpenDocument, RTF.*e-mail or zip/)).toBeVisible();
  const mail =
    "From: clerk@authority.example\r\nTo: pilots@authority.example\r\nSubject: Dues\r\nMIME-Version: 1.0\r\n\r\n";
  for (const [name, text, fee] of [
    ["notice.eml", `${mail}The harbour due is 75 EUR.\r\n`, "75 EUR"],
    ["notice.rtf", String.raw`{\rtf1\ansi The harbour due is {\b 90 EUR}.\par}`, "90 EUR"],
  ] as const) {
    await field(page, "File").setInputFiles(textFile(name, text));
    await expect(region(page, "What is read")).toContainText(`The harbour due is ${fee}.`);
    await expect(region(page, "What is read")).not.toContainText(/MIME-Version|rtf1/);
  }
});
