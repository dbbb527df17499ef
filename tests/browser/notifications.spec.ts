import { once } from "node:events";
import { createServer, type AddressInfo } from "node:net";
import { OWNER } from "./support/account";
import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { visaPage } from "./support/pages";
import { button, field, link, pick, rows, title } from "./support/screen";

test("a watcher unsubscribes from a mail, undoes it, chooses a digest and follows the feed", async ({
  page,
  account,
  server,
  site,
}) => {
  const project_id = await account.project();
  await account.project({ name: "Work permits" });
  const source = await account.source({ project_id, url: site.serve("/visa", visaPage()) });
  site.serve("/visa", visaPage({ fee: 80 }));
  await account.check(source);
  const header = () => /List-Unsubscribe:\s*<(\S+)>/.exec(server.mails().join())?.[1] ?? "";
  await expect.poll(header).toBeTruthy();

  await page.goto(header());
  await expect(title(page)).toHaveText("Unsubscribe?");
  await inspect(page, "unsubscribe");
  await button(page, "Unsubscribe").click();
  await expect(title(page)).toHaveText("You are unsubscribed");
  expect(await account.call("GET", `/subscriptions/${project_id}`)).toMatchObject({ choice: "in_app" });
  await button(page, "Undo").click();
  await expect(title(page)).toHaveText("You are subscribed again");

  await link(page, "Sign in to choose what you are told").click();
  await field(page, "Notifications for Business visas").selectOption("Weekly digest");
  await expect(page.getByText("Your choice is saved.")).toBeVisible();
  await page.reload();
  await expect(field(page, "Notifications for Business visas")).toHaveValue("weekly");
  await inspect(page, "subscriptions");

  await link(page, "Business visas").click();
  await button(page, "Notify: Weekly digest").click();
  await inspect(page, "subscription-menu");
  await page.getByRole("menuitem", { name: "Follow in a feed reader" }).click();
  await button(page, "Make my address").click();
  const feed = await page.getByRole("group", { name: "Feed address" }).locator("code").innerText();
  await inspect(page, "feed-address");
  const entries = await page.evaluate(async (address) => {
    const atom = new DOMParser().parseFromString(await (await fetch(address)).text(), "application/xml");
    return [...atom.querySelectorAll("parsererror, feed > entry > title")].map((element) => element.textContent);
  }, feed);
  expect(entries).toEqual([expect.stringContaining("60 EUR → 80 EUR")]);
  await button(page, "Revoke this address").click();
  await expect(button(page, "Make my address")).toBeVisible();
  expect((await page.request.get(feed)).status()).toBe(404);

  // Only SES or a mail server can stop an address, so this one answer is stood in for.
  const stopped = {
    email: OWNER.email,
    time_zone: "UTC",
    stopped: { cause: "bounce", since: new Date().toISOString() },
  };
  await page.route("**/notifications/mail", (route) => route.fulfill({ json: stopped }), { times: 1 });
  await page.goto("/notifications");
  await expect(page.getByText(`No news is being emailed to ${OWNER.email}`)).toBeVisible();
  await inspect(page, "stopped-mail");
  await button(page, "Turn email back on").click();
  await expect(page.getByText("Email is on again.")).toBeVisible();
});

test("a manager adds a webhook, tests it, and sends a refused change again", async ({ page, account, site }) => {
  const source = await account.source({ project_id: await account.project(), url: site.serve("/visa", visaPage()) });
  const hook = site.serve("/hook", "ok");
  await account.create("/integrations", { kind: "slack", name: "#immigration", url: site.serve("/slack", "ok") });
  await page.goto("/settings/integrations");
  await button(page, "New integration").click();
  await field(page, "Send to").selectOption("Signed webhook");
  await field(page, "Name").fill("Case management");
  await field(page, "Address").fill("case management");
  await field(page, "New tickets").check();
  await field(page, "Business visas").check();
  await button(page, "Add integration").click();
  await expect(field(page, "Address")).toHaveAttribute("aria-invalid", "true");
  await inspect(page, "integration-dialog");
  await field(page, "Address").fill(hook);
  await button(page, "Add integration").click();
  await expect(page.getByRole("group", { name: "Signing secret" })).toContainText("whsec_");
  await button(page, "Done").click();
  await button(page, "Send a test").click();
  await expect(page.getByText("The test was delivered")).toBeVisible();

  site.serve("/hook", { status: 503, body: "Down for maintenance" });
  site.serve("/visa", visaPage({ fee: 80 }));
  await account.check(source);
  const change = rows(page, "Deliveries").filter({ hasText: "80 EUR" });
  await expect(change).toContainText(/Retrying.*HTTP 503/);
  await inspect(page, "integration");
  site.serve("/hook", "ok");
  await button(change, "Send again").click();
  await expect(change).toContainText(/Delivered.*2 attempts/);

  await pick(page, "More for this integration", "Replace the secret");
  await button(page, "Replace secret").click();
  await button(page, "Done").click();
  await pick(page, "More for this integration", "Pause integration");
  await page.getByRole("navigation", { name: "Breadcrumb" }).getByRole("link").click();
  await expect(rows(page, "Integrations")).toHaveText([
    /#immigration.*Delivered/,
    /Case management.*1 project.*Paused/,
  ]);
  await inspect(page, "integrations");
});

test("what was held during a pause is offered on resuming", async ({ page, account, site }) => {
  const source = await account.source({ project_id: await account.project(), url: site.serve("/visa", visaPage()) });
  const id = await account.create("/integrations", {
    kind: "slack",
    name: "#immigration",
    url: site.serve("/slack", "ok"),
  });
  await account.call("PATCH", `/integrations/${id}`, { paused: true });
  site.serve("/visa", visaPage({ fee: 80 }));
  await account.check(source);
  await page.goto(`/settings/integrations/${id}`);
  await expect(rows(page, "Deliveries")).toContainText(/80 EUR.*Held/);
  await pick(page, "More for this integration", "Resume integration");
  await expect(page.getByText("1 message held during the pause")).toBeVisible();
  await inspect(page, "integration-held");
  await button(page, "Send now").click();
  await expect(rows(page, "Deliveries")).toContainText(/80 EUR.*Delivered/);
  await expect(button(page, "Send now")).toBeHidden();
});

test("an admin is told of an invitation that bounced, and turns its mail back on", async ({
  page,
  account,
  server,
}) => {
  const smtp = createServer((socket) => {
    socket.on("error", () => socket.destroy());
    socket.on("data", (line) =>
      socket.write(String(line).startsWith("RCPT TO:<anita") ? "550 5.1.1 Unknown\r\n" : "250 ok\r\n"),
    );
    socket.write("220 ready\r\n");
  }).unref();
  await once(smtp.listen(0, "127.0.0.1"), "listening");
  server.variables = { LWD_SMTP_URL: `smtp://127.0.0.1:${(smtp.address() as AddressInfo).port}` };
  await server.kill("SIGTERM");
  await server.start();
  await account.call("POST", "/invitations", { email: "anita.rao@firm.example", role: "viewer" });
  await expect.poll(async () => JSON.stringify(await account.call("GET", "/notifications"))).toContain("anita");

  await page.goto("/notifications");
  await expect(rows(page, "Notifications")).toHaveCount(1);
  await inspect(page, "bounce-notification");
  await link(page, "anita.rao@firm.example is not getting mail").click();
  await expect(rows(page, "Stopped addresses")).toContainText("refused a message");
  await inspect(page, "undelivered-mail");
  await button(page, "Turn email back on for anita.rao@firm.example").click();
  await expect(page.getByText("No address is stopped")).toBeVisible();
  smtp.close();
});
