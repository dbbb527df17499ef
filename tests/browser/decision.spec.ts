import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import type { Page } from "@playwright/test";
import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { csvFile, feeTable, visaPage } from "./support/pages";
import { mailedLink } from "./support/people";
import { button, field, go, link, pick, region, rows, title } from "./support/screen";
import { BINARY } from "./support/server";

const COUNSEL = "ines@duarte-law.example";
const SECRET = "We may absorb the rise for our three largest clients.";
const DECISION = "We updated the client guide, and told the clients with open applications.";

function verify(...args: string[]) {
  const { status, stdout } = spawnSync(BINARY, ["verify", ...args], { encoding: "utf8" });
  return { status, stdout };
}

async function downloaded(page: Page, name: string | RegExp) {
  const download = page.waitForEvent("download");
  await button(page, name).click();
  return (await download).path();
}

/** Each file of a zip, with the place of a byte in the middle of its data. */
function middles(zip: Buffer) {
  const end = zip.lastIndexOf("PK\x05\x06");
  let entry = zip.readUInt32LE(end + 16);
  return Array.from({ length: zip.readUInt16LE(end + 10) }, () => {
    const name = zip.toString("utf8", entry + 46, entry + 46 + zip.readUInt16LE(entry + 28));
    const header = zip.readUInt32LE(entry + 42);
    const data = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
    const at = data + Math.floor(zip.readUInt32LE(entry + 20) / 2);
    entry += 46 + zip.readUInt16LE(entry + 28) + zip.readUInt16LE(entry + 30) + zip.readUInt16LE(entry + 32);
    return { name, at };
  });
}

test("from a change to a verified bundle, with outside counsel in a second browser", async ({
  page,
  account,
  site,
  server,
  browser,
}, info) => {
  await account.call("PATCH", "/organisation", { primary_colour: "#0b5d4b", accent_colour: "#c9a227" });
  const source = await account.source({ project_id: await account.project(), url: site.serve("/visa", visaPage()) });
  const insurance = "Applicants must show travel medical insurance for the whole stay.";
  site.serve("/visa", visaPage({ fee: 80, insurance }));
  await account.check(source);

  const timeline = page.getByRole("list", { name: "Timeline" });
  const counsel = await (await browser.newContext({ locale: "en-GB", reducedMotion: "reduce" })).newPage();
  const comments = counsel.getByRole("list", { name: "Comments" });

  await test.step("one click makes the ticket", async () => {
    await page.goto("/");
    await link(page, /60 EUR → 80 EUR/).click();
    await expect(page.getByText("This change is still to be decided")).toBeVisible();
    await button(page, "Make ticket").click();
    await expect(page).toHaveURL(/\/tickets\/\w+/);
    await expect(rows(page, "What changed").first()).toContainText(/60 EUR.*80 EUR/);
  });

  await test.step("an internal note, a shared question and an invitation", async () => {
    await expect(field(page, "Internal note")).toBeChecked();
    await field(page, "Your comment").fill(SECRET);
    await button(page, "Add internal note").click();
    await expect(field(page, "Your comment")).toBeEmpty();
    await field(page, "Shared").check();
    await field(page, "Your comment").fill("Does the new fee apply to applications that are **already filed**?");
    await button(page, "Comment").click();
    await expect(timeline.getByRole("strong")).toHaveText("already filed");
    await expect(field(page, "Internal note")).toBeChecked();

    await button(page, "Invite").click();
    await field(page, "Email").fill(COUNSEL);
    await field(page, "Name").fill("Inês Duarte");
    await expect(region(page, "What they will see")).toContainText(/60 EUR.*80 EUR.*already filed/s);
    await expect(region(page, "What they will see")).not.toContainText(SECRET);
    await inspect(page, "ticket-invite");
    await page.getByText("The change in Northmark business visa").click();
    await expect(region(page, "What they will see").getByText("The visa fee is 80 EUR.")).toBeVisible();
    await button(page, "Send invitation").click();
    await expect(rows(page, "Participants")).toHaveText([/Inês Duarte.*Invited/]);
  });

  const invitation = await mailedLink(server, COUNSEL, "/guest");
  await test.step("looking spends nothing; the click lets counsel read what is shared, and reply", async () => {
    await counsel.goto(invitation);
    await expect(button(counsel, "Open the ticket")).toHaveCSS("background-color", "rgb(11, 93, 75)");
    await inspect(counsel, "guest-landing");
    await counsel.reload();
    await button(counsel, "Open the ticket").click();
    await expect(rows(counsel, "What changed").first()).toContainText(/60 EUR.*80 EUR/);
    await expect(comments).toContainText("already filed");
    await expect(counsel.locator("body")).not.toContainText(SECRET);

    await counsel.setViewportSize({ width: 360, height: 740 });
    await field(counsel, "Your comment").fill(
      "No. The consulate confirms:\n\n- filed cases stay at 60 EUR\n- new ones pay 80 EUR",
    );
    await counsel.locator("input[type=file]").setInputFiles(csvFile("consular-fees.csv", feeTable(150)));
    await button(counsel, "Comment").click();
    await expect(comments).toContainText("filed cases stay at 60 EUR");
    await expect(field(counsel, "Your comment")).toBeEmpty();
    await counsel.reload();
    await expect(button(comments, /^consular-fees\.csv/)).toBeVisible();
    await inspect(counsel, "guest-ticket");
  });

  await test.step("its author takes a comment back, and shares it again", async () => {
    for (const shared of [false, true]) {
      await button(page, "Edit comment").last().click();
      await field(page, "Share it with outside participants").setChecked(shared);
      await button(page, "Save").click();
      await expect(page.getByRole("dialog")).toBeHidden();
      await counsel.reload();
      await expect(comments).toContainText("filed cases stay");
      await expect(comments.getByText("already filed")).toHaveCount(Number(shared));
    }
  });

  await test.step("the team reads the reply, sees the source change again, and resolves", async () => {
    site.serve("/visa", visaPage({ fee: 80, days: 20, insurance }));
    await account.check(source);
    await page.reload();
    await expect(timeline).toContainText(/Inês Duarte.*Participant.*filed cases.*changed again.*15 days → 20 days/s);
    expect(readFileSync(await downloaded(page, /^consular-fees\.csv/), "utf8")).toBe(feeTable(150));

    await button(page, "Resolve").click();
    await button(page, "Resolve ticket").click();
    await expect(page.getByRole("alert")).toHaveText("Say what was decided.");
    await field(page, "What was decided?").fill(DECISION);
    await button(page, "Resolve ticket").click();
    await expect(page.getByRole("status").filter({ hasText: "Resolved by Maren Halden" })).toContainText(DECISION);
    await inspect(page, "ticket-resolved");
  });

  await test.step("the bundle verifies, and no longer does with one byte of any file changed", async () => {
    await button(page, "Export evidence").click();
    await field(page, "Auditor").check();
    const bundle = await downloaded(page, "Download bundle");
    const command = await page
      .getByRole("group", { name: "Command that checks the bundle" })
      .locator("code")
      .innerText();
    const whole = verify(bundle, "--key", command.split("--key ")[1] ?? "");
    expect(whole.stdout).toMatch(/^WHOLE/);
    expect(whole.status).toBe(0);
    expect(command).toContain("with-decision");
    expect(verify(bundle).status).toBe(3);
    await inspect(page, "evidence");
    await button(page, "Done").click();

    const zip = readFileSync(bundle);
    const files = middles(zip);
    for (const kind of [/\.warc/, /manifest\.json$/, /\.pdf$/, /consular-fees/]) {
      expect(files.map(({ name }) => name)).toContainEqual(expect.stringMatching(kind));
    }
    for (const { name, at } of files) {
      const altered = Buffer.from(zip);
      altered.writeUInt8(zip.readUInt8(at) ^ 1, at);
      writeFileSync(info.outputPath("altered.zip"), altered);
      const { status, stdout } = verify(info.outputPath("altered.zip"));
      expect(status, name).toBe(1);
      expect(stdout).toContain(name);
    }
  });

  await test.step("a spent link gives a fresh one, and revoking ends the visit at once", async () => {
    await button(counsel, "Sign out").click();
    await expect(title(counsel)).toHaveText("This link has been used");
    await button(counsel, "Send me a fresh link").click();
    await counsel.goto(await mailedLink(server, COUNSEL, "/guest", "fresh link that you asked for"));
    await button(counsel, "Open the ticket").click();
    await expect(counsel.getByRole("main")).toContainText("Resolved");
    await Promise.all([
      counsel.waitForResponse("**/guest/mail"),
      field(counsel, "Email me about new comments").click(),
    ]);
    await counsel.reload();
    await expect(field(counsel, "Email me about new comments")).not.toBeChecked();
    await field(counsel, "Your comment").fill("One more thought.");

    await pick(page, `More for ${COUNSEL}`, "Revoke access");
    await button(page, "Revoke access").click();
    await expect(region(page, "Outside participants")).toContainText("None.");
    await counsel.keyboard.press("Control+Enter");
    await expect(counsel.getByRole("main")).toContainText("Your access has been withdrawn.");
    await expect(counsel.getByRole("group", { name: "Your unsent comment" })).toContainText("One more thought.");
    await expect(comments).toBeHidden();
    await counsel.context().close();
  });

  await go(page, "Main", "Tickets");
  await link(page, "Include resolved tickets").click();
  await expect(rows(page, "Tickets")).toHaveText([/#1.*Resolved/]);
});
