import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { duesRegulations, pilotageAct, watch, watchAct } from "./support/law";
import { mailedLink } from "./support/people";
import { button, field, go, link, region, rows, title } from "./support/screen";

test("an amended act opens as citations with their effects, each with a redline of its provision", async ({
  page,
  account,
  site,
}) => {
  await watchAct(account, site);
  const asked: string[] = [];
  page.on("request", (request) => asked.push(...new URL(request.url()).searchParams.getAll("citation")));
  const changes = rows(page, "What changed");
  const change = (label: string) => changes.filter({ has: link(page, label) });

  await page.goto("/");
  await expect(rows(page, /^Changes on/)).toContainText(/Amended\s*Section 3\(1\).*300 EUR.*450 EUR/);
  await rows(page, /^Changes on/)
    .getByRole("link")
    .first()
    .click();
  await expect(changes).toHaveCount(4);
  await expect(change("Section 3(1)")).toContainText(/Amended.*High severity.*300 EUR.*450 EUR/);
  await expect(change("Section 5")).toContainText(/Repealed.*Uniform/);
  await expect(change("Section 2(2)")).toContainText(/Inserted.*2\(2\) is now 2\(3\)/);

  await test.step("the first few load by themselves, and the rest when asked", async () => {
    await expect.poll(() => asked).toHaveLength(3);
    await button(changes.last(), "Show the whole provision").press("Enter");
    await expect.poll(() => asked).toHaveLength(4);
    await expect(change("Section 3(1)")).toContainText("may waive the fee");
    await expect(change("Section 2(2)").getByRole("insertion").first()).toContainText("must hold insurance");
    await expect(change("Section 5").getByRole("deletion").first()).toContainText("cap and badge");
  });

  await test.step("a long unchanged run is folded", async () => {
    const records = change("Section 4(2)");
    await expect(records.getByRole("deletion").last()).toHaveText(/^30/);
    await expect(records).not.toContainText("gross tonnage");
    await button(records, /unchanged paragraphs/).click();
    await expect(records).toContainText("gross tonnage");
  });

  await link(page, "Section 3(1)").click();
  await expect(region(page, "Text")).toContainText("450 EUR");
});

test("a model's meaning stands by its provision; a ticket and its guest get the citations", async ({
  page,
  account,
  site,
  server,
  browser,
}) => {
  const meaning = "Each licence now costs 450 EUR.";
  const fact = { quote: "The fee for a licence is 300 EUR", name: "Licence fee", kind: "money", value: "300 EUR" };
  const ruling = { change: 1, evidence: "450 EUR", facts: [], is_relevant: true, meaning, severity: "high" };
  const content = JSON.stringify({ facts: [{ ...fact, confidence: 0.9 }], answer: "", changes: [ruling], summary: "" });
  const choices = [{ index: 0, finish_reason: "stop", message: { role: "assistant", content } }];
  const url = site.serve("/v1/chat/completions", { type: "application/json", body: JSON.stringify({ choices }) });
  await account.call("PUT", "/settings/model", { primary: { provider: "openai", url, model: "house-model" } });
  const { change } = await watch(account, site, "Pilotage Act", pilotageAct(), pilotageAct({ fee: 450 }));

  await page.goto(`/changes/${change}`);
  await expect(rows(page, "What changed")).toContainText(`The model’s reading: ${meaning}`);
  await inspect(page, "act-change-with-model");
  await button(page, "Make ticket").click();
  await expect(page).toHaveURL(/\/tickets\/\w+/);
  await expect(rows(page, "What changed")).toContainText(/Amended.*Section 3\(1\).*may waive the fee/);
  await inspect(page, "act-ticket");

  const email = "ines@duarte-law.example";
  await button(page, "Invite").click();
  await field(page, "Email").fill(email);
  await button(page, "Send invitation").click();
  const guest = await (await browser.newContext({ locale: "en-GB", reducedMotion: "reduce" })).newPage();
  await guest.goto(await mailedLink(server, email, "/guest"));
  await button(guest, "Open the ticket").click();
  await expect(rows(guest, "What changed")).toContainText(/Amended.*Section 3\(1\).*300 EUR.*450 EUR/);
  await expect(rows(guest, "What changed").getByRole("link")).toHaveCount(0);
  await expect(guest.locator("body")).not.toContainText(meaning);
  await inspect(guest, "act-guest");
});

test("the contents are grouped and filtered, and a provision has an address, a past and a history", async ({
  page,
  account,
  site,
}) => {
  const { source, publish } = await watchAct(account, site);
  await publish(pilotageAct({ amended: true, fee: 500 }));
  const contents = region(page, "Contents");
  const search = page.getByRole("searchbox", { name: "Find by number or heading" });

  await page.goto(`/sources/${source}`);
  await expect(page.getByText("An act with 6 sections")).toBeVisible();
  await go(page, "Source", "Contents");
  await expect(contents.getByRole("heading")).toHaveText([/Part 1 Licensing/, /Part 2 Duties of pilots/]);
  await expect(contents.getByRole("link")).toHaveCount(6);
  await field(page, "Status").selectOption("repealed");
  await expect(contents.getByRole("listitem")).toHaveText([/Section 5.*Uniform.*Repealed/]);
  await field(page, "Status").selectOption("not_yet_in_force");
  await expect(page.getByText("No provision is not yet in force")).toBeVisible();
  await field(page, "Status").selectOption("");
  await search.fill("fees");
  await expect(contents.getByRole("link")).toHaveText([/Section 3 Fees/]);
  await button(page, "Parts of Section 3").click();
  await link(contents, /^Section 3\(1\)/).click();

  await expect(page).toHaveURL(`/sources/${source}/provisions/3(1)`);
  await page.reload();
  await expect(title(page)).toContainText("Section 3(1)");
  await expect(page.getByText("In force", { exact: true })).toBeVisible();
  await expect(region(page, "Text")).toContainText("500 EUR");
  await expect(rows(page, "History")).toHaveText([/450 EUR → 500 EUR/, /300 EUR → 450 EUR/]);
  await button(rows(page, "History").last(), "Redline").click();
  await expect(rows(page, "History").last().getByRole("deletion")).toHaveText(/^300/);

  await test.step("as it stood earlier", async () => {
    await link(page, "The text after this").click();
    await expect(region(page, "Text")).toContainText("450 EUR");
    await field(page, "As of").fill("2020-01-01");
    await expect(page.getByText("There is no text for that day")).toBeVisible();
    await button(page, "Show the present text").click();
    await expect(region(page, "Text")).toContainText("500 EUR");
  });

  await page.goto(`/sources/${source}/provisions/6`);
  await expect(page.getByText("No change so far")).toBeVisible();
  await page.goto(`/sources/${source}/provisions/99`);
  await expect(title(page)).toHaveText("Not found");
});

test("notes and metadata are shown, and a provision that has gone or moved keeps its address", async ({
  page,
  account,
  site,
}) => {
  const dues = "The master of a vessel must pay the harbour dues before the vessel leaves its berth.";
  const receipts = "The harbour master must give a receipt for each payment, and keep a copy of it.";
  const rebates = "A vessel that calls more than ten times in a year is entitled to a rebate.";
  const { source } = await watch(
    account,
    site,
    "Dues",
    duesRegulations(["1", "Dues", dues], ["1.1", "Rebates", rebates], ["2", "Receipts", receipts]),
    duesRegulations(["1", "Dues", dues], ["3", "Receipts", receipts]),
  );
  await page.goto(`/sources/${source}`);
  await expect(page.getByRole("list", { name: "About this document" })).toContainText("2026-03-02");

  await page.goto(`/sources/${source}/provisions/1.1`);
  await expect(page.getByText("no longer in the source")).toBeVisible();
  await expect(region(page, "Text")).toContainText(rebates);
  await expect(rows(page, "History")).toHaveText([/^Repealed/]);
  await inspect(page, "provision-gone");

  await page.goto(`/sources/${source}/provisions/2`);
  await link(page, "Go to 3").click();
  await expect(title(page)).toHaveText("Section 3 — Receipts");
  await expect(region(page, "Publisher’s notes")).toContainText("NR/2021-7, s. 2");
  await expect(rows(page, "History")).toHaveText([/^Renumbered/]);
  await inspect(page, "provision-moved");
});

test("the repeal of a whole act is one change, and its source says so", async ({ page, account, site }) => {
  const repealed = pilotageAct().replace("</h1>", "</h1><p>[Repealed]</p>");
  const { source, change } = await watch(account, site, "Pilotage Act", pilotageAct(), repealed);
  await page.goto(`/changes/${change}`);
  await expect(rows(page, "What changed")).toHaveText([/^Repealed\s*The whole text/]);
  await page.goto(`/sources/${source}`);
  await expect(page.getByRole("main").locator("header").getByText("Repealed", { exact: true })).toBeVisible();
});

test("the preview says what it recognised, and a rule names provisions, ticked or typed", async ({
  page,
  account,
  site,
}) => {
  await account.project();
  await page.goto("/sources/new");
  await field(page, "Address").fill(site.serve("/act", pilotageAct()));
  await page.keyboard.press("Enter");
  await expect(region(page, "Preview")).toContainText("An act with 6 sections");

  await field(page, "Alert watchers").selectOption("provisions");
  await button(page, "Save source").click();
  await expect(page.getByRole("group", { name: "Provisions to alert on" }).getByRole("alert")).toBeVisible();
  await field(page, "Section 3 — Fees").check();
  for (const typed of ["section 4(2)", "7A"]) {
    await field(page, "Number or heading").fill(typed);
    await page.keyboard.press("Enter");
  }
  await expect(rows(page, "Chosen provisions")).toHaveText(["Section 3", "Section 4(2)", "7A (not found at present)"]);
  await inspect(page, "act-preview");
  await button(page, "Remove 7A").click();
  await button(page, "Save source").click();
  await expect(page.getByText("When provision 3 or 4(2) changes")).toBeVisible();

  await link(page, "Table of contents").waitFor();
  await go(page, "Source", "Settings");
  await expect(field(page, "Section 3 — Fees")).toBeChecked();
});

test("search and the assistant cite the provision", async ({ page, account, site }) => {
  const { source } = await watchAct(account, site);
  await expect
    .poll(async () => JSON.stringify(await account.call("GET", "/search?q=insurance")))
    .toContain("Section 2");
  await page.goto("/search?q=insurance");
  await inspect(page, "search-provision");
  await link(page, /^Section 2/).click();
  await expect(page).toHaveURL(new RegExp(`/sources/${source}/provisions/2`));
  await expect(region(page, "Text")).toContainText("must hold insurance");

  await page.keyboard.press("Control+j");
  await field(page, "Your question").fill("Who may appeal to the Maritime Tribunal?");
  await page.keyboard.press("Enter");
  await expect(rows(page, "Citations").first()).toContainText("Harbour Pilotage Act, Section 6");
});
