import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { button, rows } from "./support/screen";

test("a mail that could not be sent is listed, and goes out when tried again", async ({ page, account, server }) => {
  await server.kill("SIGTERM");
  await server.start("--first-retry-ms", "1");
  const mailbox = join(server.data, "mail");
  rmSync(mailbox, { recursive: true, force: true });
  writeFileSync(mailbox, "A file is in the folder's place.");
  await account.call("POST", "/invitations", { email: "jonas@haldenroe.example", role: "viewer" });
  await expect.poll(() => account.call("GET", "/dead-letters")).toHaveProperty("items.length", 1);

  await page.goto("/settings/failed-work");
  await expect(rows(page, "Failed work")).toHaveText([/Sending a mail.*Given up just now/]);
  await inspect(page, "failed-work");
  rmSync(mailbox);
  mkdirSync(mailbox);
  await button(page, "Try again").click();
  await expect(page.getByText("Nothing has failed")).toBeVisible();
  await expect.poll(() => server.mails().join()).toContain("jonas@haldenroe.example");
});
