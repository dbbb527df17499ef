import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { visaPage } from "./support/pages";
import { colleague } from "./support/people";
import { button, field, go, link, pick, region, rows, title } from "./support/screen";

test.describe.configure({ timeout: 900_000 });

test("a bank's loan is opened with the firm's own field, assigned, restricted and deleted", async ({
  page,
  account,
  server,
  browser,
}) => {
  const { page: jonas } = await colleague(account, server, browser, { role: "editor" });
  const dialog = page.getByRole("dialog");

  await test.step("loans get another field", async () => {
    await page.goto("/settings/catalogue");
    await inspect(page, "catalogue");
    await button(page, "Edit Sale deed").click();
    await inspect(page, "catalogue-entry");
    await button(page, "Cancel").click();
    await button(page, "Edit Loan").click();
    await button(page, "Add a field").click();
    await field(page, "Field name").last().fill("Amount");
    await button(page, "Save").click();
    await expect(dialog.getByRole("group", { name: "field 5" })).toContainText("a name of its own");
    await field(page, "Field name").last().fill("Interest rate");
    await field(page, "Kind").last().selectOption("Percentage");
    await button(page, "Save").click();
    await expect(rows(page, "Types of matter").nth(1)).toContainText("Branch, Interest rate");
  });

  await test.step("a client needs a code of its own, and an inactive one gets no matters", async () => {
    await account.create("/clients", { code: "WCU", name: "Westhaven Credit Union" });
    await go(page, "Main", "Clients");
    await button(page, "Edit Westhaven Credit Union").click();
    await field(dialog, "Active").uncheck();
    await button(page, "Save").click();
    await button(page, "Add a client").click();
    await field(page, "Name").fill("Northmark Savings Bank");
    await field(page, "Code").fill("wcu");
    await field(page, "Branch").fill("Indiranagar");
    await button(page, "Add a contact").click();
    await field(page, "Contact’s name").fill("Priya Nair");
    await field(page, "Role").fill("Credit officer");
    await field(page, "Email").fill("priya@northmark.example");
    await button(page, "Add client").click();
    await expect(dialog).toContainText("Another client has the code WCU.");
    await inspect(page, "client-dialog");
    await field(page, "Code").fill("nsb");
    await button(page, "Add client").click();
    await expect(rows(page, "Clients")).toHaveText([/NSB · Indiranagar.*Priya Nair/, /Westhaven.*Inactive/]);
    await inspect(page, "clients");
  });

  await test.step("the matter is opened, and its assignee is told", async () => {
    await go(page, "Main", "Matters");
    await link(page, "Open a matter").first().click();
    await field(page, "Title").fill("Home loan of Anita Rao");
    await expect(field(page, "Client").getByRole("option")).toHaveText(["None", "Northmark Savings Bank, Indiranagar"]);
    await field(page, "Client").selectOption({ index: 1 });
    await field(page, "Type").selectOption("Loan");
    await field(page, "Amount").fill("a great deal");
    await field(page, "Interest rate").fill("8.4%");
    await field(page, "Description").fill("Title search and opinion before the loan is paid out.");
    await button(page, "Add a party").click();
    await field(page, "Name").fill("Anita Rao");
    await field(page, "Role").fill("Borrower");
    await field(page, "Identity number").fill("4821 7730 9056");
    await field(page, "Assignee").selectOption("Jonas Roe");
    await field(page, "Due date").fill("2099-03-31");
    await button(page, "Open matter").click();
    await expect(page.getByRole("alert")).toContainText("This must be an amount");
    await field(page, "Amount").fill("250,000 EUR");
    await button(page, "Open matter").click();
    await expect(region(page, "Loan")).toContainText(/250,000 EUR.*8\.4%/);
    await expect(rows(page, "Parties")).toContainText("••••9056");
    await inspect(page, "matter");
    await jonas.goto("/notifications");
    await link(jonas, /assigned you a matter/).click();
    await expect(rows(jonas, "Parties")).toContainText("••••9056");
    await expect(button(jonas, /^Reveal/)).toBeHidden();
    await jonas.goto("/settings/notifications");
    await field(jonas, "Notifications for matters").selectOption("In the app only");
    await expect(jonas.getByText("Your choice is saved.")).toBeVisible();
    await inspect(jonas, "matter-notifications");
  });

  await test.step("restricted, it is gone for everyone else, and the masked number has survived the edit", async () => {
    await link(page, "Edit").click();
    await field(page, "Name").fill("Anita V. Rao");
    await field(page, "Assignee").selectOption("Nobody");
    await field(page, "Restrict it to named people").check();
    await field(page, "Identity number").fill("••••9057");
    await button(page, "Save").click();
    await expect(page.getByRole("alert")).toContainText("Type the whole number");
    await inspect(page, "matter-form");
    await field(page, "Identity number").fill("••••9056");
    await button(page, "Save").click();
    await expect(region(page, "Overview")).toContainText("Only Maren Halden");
    await jonas.goto(page.url());
    await expect(title(jonas)).toHaveText("Not found");
    await button(page, "Reveal the identity number of Anita V. Rao").click();
    await expect(rows(page, "Parties")).toContainText("4821 7730 9056");
    await go(page, "Matter", "Activity");
    await expect(rows(page, "Activity").first()).toContainText("looked at the identity number");
    await inspect(page, "matter-activity");
  });

  await test.step("the list is filtered, and a held matter comes back from the trash", async () => {
    await account.create("/matters", {
      title: "Supply contract with Lowmoor Mills",
      priority: "high",
      due_date: "2024-03-01",
    });
    await go(page, "Main", "Matters");
    await expect(rows(page, "Matters")).toHaveText([/M-0002.*Overdue/, /M-0001.*Restricted/]);
    await inspect(page, "matters");
    await field(page, "Type").selectOption("Loan");
    await expect(rows(page, "Matters")).toHaveCount(1);
    await link(page, /^M-0001/).click();
    await pick(page, "More for this matter", "Place a legal hold");
    await field(page, "Reason").fill("The bank has asked for the file.");
    await button(page, "Place hold").click();
    await pick(page, "More for this matter", "Delete matter");
    await button(page, "Delete matter").click();
    await expect(rows(page, "Matters")).toHaveText([/M-0002/]);
    await page.goto("/settings/trash");
    await expect(rows(page, "Deleted items")).toHaveText([/Home loan.*Matter.*Under legal hold/]);
    await button(page, /^Restore/).click();
    await go(page, "Settings", "Audit trail");
    await field(page, "Topic").selectOption("Matters");
    await expect(page.getByText("Identity number revealed")).toBeVisible();
  });
});

test("a ticket opens one matter and joins another", async ({ page, account, site }) => {
  const source = await account.source({
    project_id: await account.project(),
    url: site.serve("/visa", visaPage({ fee: 60 })),
  });
  site.serve("/visa", visaPage({ fee: 80 }));
  const { revision_id } = await account.check(source);
  const ticket = await account.create("/tickets", { revision_id, title: "Tell clients about the new fee" });
  await account.create("/matters", { title: "Visas for the Lowmoor Mills board" });

  await page.goto(`/tickets/${ticket}`);
  await button(page, "Join a matter").click();
  await button(page, "Join M-0001").waitFor();
  await inspect(page, "join-matter");
  await button(page, "Join M-0001").click();
  await link(page, "Open a matter").click();
  await button(page, "Open matter").click();
  await expect(title(page)).toHaveText("Tell clients about the new fee");
  await go(page, "Matter", "Tickets");
  await inspect(page, "matter-tickets");
  await link(page, /^#1/).click();
  await expect(rows(page, "Linked matters")).toHaveText([/M-0002/, /M-0001/]);
  await inspect(page, "ticket-matters");
  await button(page, "Unlink M-0001").click();
  await expect(rows(page, "Linked matters")).toHaveCount(1);
  await button(page, "Undo").click();
  await expect(rows(page, "Linked matters")).toHaveCount(2);
});
