import { readFileSync } from "node:fs";
import { activeHighlight, chooseFiles, dragOver, expectHighlightOn, sampleFile, textFile } from "./support/documents";
import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { button, field, go, link, pick, region, rows, title } from "./support/screen";

test.describe.configure({ timeout: 900_000 });

test("a deed and a scan are uploaded, read, cited, and found by a word that only recognition could read", async ({
  page,
  account,
}) => {
  const matter = await account.create("/matters", { title: "Home loan of Anita Rao", type: "loan" });
  const [documents, pane] = [rows(page, "Documents"), region(page, "Document")];
  const named = (name: string) => documents.filter({ hasText: name });

  await test.step("each file is read, or kept with the cause", async () => {
    await page.goto(`/matters/${matter}/documents`);
    const names = ["sale-deed.pdf", "certificate-scan.pdf", "receipt.png", "locked.pdf"];
    await chooseFiles(page, "Choose files", names.map(sampleFile));
    await expect(named("sale-deed.pdf")).toContainText(/Deed.*Sale deed · 2 pages.*Ready/);
    await expect(named("certificate-scan.pdf")).toContainText(/1 scanned page.*Ready/);
    await expect(named("receipt.png")).toContainText("Ready");
    await expect(named("locked.pdf")).toContainText("Needs a password");
    await inspect(page, "matter-documents");
  });

  await test.step("a field leads to its highlight, on the second page", async () => {
    await link(page, "sale-deed.pdf").click();
    await button(page, /^Property address 14 Lake View Road/).click();
    await expectHighlightOn(page, "Lake View Road");
    await inspect(page, "viewer");
  });

  await test.step("selected words correct a field, and the correction is withdrawn", async () => {
    const survey = rows(page, "Fields").filter({ hasText: "Survey number" });
    await dragOver(page, pane.getByText("Survey number"), pane.getByText("Survey number"));
    await button(page, "Use for a field").click();
    await field(page, "Field").selectOption("Survey number");
    await field(page, "Value").fill("118/2B (part)");
    await button(page, "Save correction").click();
    await expect(survey).toContainText("118/2B (part)Corrected by Maren Halden · read as “118/2B”");
    await button(page, "Withdraw the correction of Survey number").click();
    await button(page, "Withdraw correction").click();
    await expect(survey).toContainText("confidence");
  });

  await test.step("selected lines are kept as evidence", async () => {
    await button(page, /^Seller/).click();
    await dragOver(page, pane.getByText("The Vendor assures"), pane.getByText("been paid up to this day"));
    await inspect(page, "viewer-selection");
    await button(page, "Keep as evidence").click();
    await field(page, "Note").fill("Check against the certificate.");
    await button(page, "Keep").click();
    await button(page, /^The Vendor assures .* has been delivered\.$/).click();
    await expectHighlightOn(page, "The Vendor assures");
    await inspect(page, "viewer-evidence");
  });

  await test.step("search leads to a word in the scan", async () => {
    await page.keyboard.press("Control+k");
    await field(page, "Words to find").fill("wayleave");
    await expect(rows(page, "Results")).toHaveText([/certificate-scan\.pdf.*wayleave/]);
    await inspect(page, "search-dialog");
    await link(page, "Page 1").first().click();
    await expect(title(page)).toHaveText("certificate-scan.pdf");
    await expectHighlightOn(page, "wayleave");
    await inspect(page, "viewer-scan");
  });

  await test.step("the search page narrows to a kind, and a picture is drawn too", async () => {
    await button(page, "Search").click();
    await field(page, "Words to find").fill("Rao");
    await page.keyboard.press("Enter");
    await expect(link(page, /Home loan of Anita Rao/)).toBeVisible();
    await inspect(page, "search");
    await field(page, "Kind").selectOption("Documents");
    await expect(link(page, /Home loan of Anita Rao/)).toBeHidden();
    await link(page, "receipt.png").click();
    await expectHighlightOn(page, "Rao");
  });

  await test.step("a locked file is downloaded as it came", async () => {
    await go(page, "Breadcrumb", "Home loan");
    await link(page, "locked.pdf").click();
    await expect(pane).toContainText("cannot be shown without its password");
    const download = page.waitForEvent("download");
    await button(page, "Download").click();
    expect(readFileSync(await (await download).path())).toEqual(readFileSync(sampleFile("locked.pdf")));
  });
});

test("evidence in a text follows its words into a new version, or says that it may have moved", async ({
  page,
  account,
}) => {
  const matter = await account.create("/matters", { title: "Lease of the Mill Corner shop" });
  const [rent, pets] = [
    "The rent is 1,200 EUR a month, payable in advance.",
    "The tenant may keep one dog on the premises.",
  ];
  const draft = "Lease, draft #2 (租约).txt";
  const [pane, evidence] = [region(page, "Document"), rows(page, "Evidence")];
  await page.goto(`/matters/${matter}/documents`);

  await test.step("a stalled upload is cancelled", async () => {
    await page.route("**/*", (route) => (route.request().method() === "PUT" ? undefined : route.continue()));
    const stalled = page.waitForRequest((request) => request.method() === "PUT");
    await chooseFiles(page, "Choose files", textFile(draft, rent));
    await stalled;
    await inspect(page, "uploading");
    await button(page, /^Cancel the upload/).click();
    await expect(rows(page, "Documents")).toHaveText([/Not uploaded/]);
  });

  await test.step("a dropped file is sent again after a failure", async () => {
    await page.route("**/*", (route) => (route.request().method() === "PUT" ? route.abort() : route.continue()));
    await field(page, "Category of new files").selectOption("Collateral");
    const dataTransfer = await page.evaluateHandle(
      ({ name, text }) => {
        const dragged = new DataTransfer();
        dragged.items.add(new File([text], name));
        return dragged;
      },
      { name: draft, text: `Terms agreed\n\n${rent}\n\n${pets}` },
    );
    await region(page, "Add documents").dispatchEvent("drop", { dataTransfer });
    await expect(rows(page, "Uploads")).toContainText("could not be reached");
    await page.unrouteAll();
    await button(page, "Try again").click();
    await expect(rows(page, "Documents")).toHaveText([/租约.*Collateral.*Ready/]);
    await link(page, /^Lease, draft/).click();
  });

  for (const words of [rent, pets]) {
    await pane.getByText(words).selectText();
    await button(page, "Keep as evidence").click();
    await button(page, "Keep").click();
    await expect(button(page, words)).toBeVisible();
  }
  await field(page, "Versions").click();
  await chooseFiles(
    page,
    "Upload a new version",
    textFile("Lease.txt", `Terms agreed\n\nThe term is five years.\n\n${rent}\n\nNo animals are allowed.`),
  );
  await expect(pane).toContainText("No animals");
  await expect(rows(page, "Versions")).toHaveText([/Version 2/, /Version 1/]);
  await inspect(page, "viewer-versions");

  await field(page, "Evidence (2)").click();
  await expect(evidence).toHaveText([/Found again in version 2/, /Evidence may have moved/]);
  await button(page, rent).click();
  await expect(activeHighlight(page)).toHaveText(rent);
  await button(page, pets).click();
  await expect(pane).toContainText("Evidence may have moved");
  await inspect(page, "viewer-text");
  await page.goto(`${new URL(page.url()).pathname}?quote=one+dog`);
  await expect(pane).toContainText("Evidence may have moved");

  await pick(page, "More for Lease.txt", "Change category or type");
  await field(page, "Type").selectOption("Sale deed");
  await button(page, "Save").click();
  await expect(rows(page, "Fields").first()).toContainText("Property address");

  await pick(page, "More for Lease.txt", "Delete document");
  await button(page, "Delete document").click();
  await expect(page.getByText("No documents yet")).toBeVisible();
  await page.goto("/settings/trash");
  await expect(rows(page, "Deleted items")).toHaveText([/Lease\.txtDocument/]);
});
