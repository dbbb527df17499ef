import { readFileSync } from "node:fs";
import { chooseFiles, textFile } from "./support/documents";
import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { inviteParty, submitDialog } from "./support/reviews";
import { button, field, rows } from "./support/screen";

const scan = (text: string) => textFile("scan.txt", text);

test("a file whose name is taken is asked about, in a matter and in its portal", async ({
  page,
  account,
  server,
  browser,
}) => {
  const matter = await account.create("/matters", { title: "Home loan for Anita Rao" });
  await page.goto(`/matters/${matter}/documents`);
  const documents = rows(page, "Documents");
  await chooseFiles(page, "Choose files", scan("The sale deed."));
  await expect(documents).toHaveText([/scan\.txt.*Ready/]);

  await chooseFiles(page, "Choose files", scan("The wrong file."));
  await submitDialog(page, "Cancel");
  await chooseFiles(page, "Choose files", scan("The tax receipt."));
  await inspect(page, "namesakes");
  await submitDialog(page, "Continue");
  await expect(documents).toHaveText([/scan\.txt.*Ready/, /scan\.txt.*Ready/]);

  await chooseFiles(page, "Choose files", scan("The sale deed, signed."));
  await field(page, "What scan.txt is").selectOption({ index: 2 });
  await submitDialog(page, "Continue");
  await expect(documents).toHaveText([/Ready/, /version 2.*Ready/]);

  const guest = await inviteParty(page, server, browser);
  const own = rows(guest, "Your documents");
  await button(guest, "Open the matter").click();
  await chooseFiles(guest, "Upload files", scan("My payslip."));
  await expect(own).toHaveCount(1);
  await chooseFiles(guest, "Upload files", scan("My payslip, in full."));
  await field(guest, "What scan.txt is").selectOption({ index: 1 });
  await inspect(guest, "namesakes-portal");
  await submitDialog(guest, "Continue");
  await expect(own).toHaveText([/20 b/i]);

  const saving = guest.waitForEvent("download");
  await button(guest, "Download scan.txt").click();
  const saved = await saving;
  expect([saved.suggestedFilename(), readFileSync(await saved.path(), "utf8")]).toEqual([
    "scan.txt",
    "My payslip, in full.",
  ]);
});
