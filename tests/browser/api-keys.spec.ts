import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { button, field, link, rows } from "./support/screen";

test("an admin makes a key for one project, sees it used, and revokes it", async ({ page, account, request }) => {
  await account.project();
  await account.project({ name: "Data protection" });
  await page.goto("/settings/api-keys");
  await button(page, "Create a key").click();
  await field(page, "Name").fill("Client portal");
  await field(page, "Limit it to some projects").check();
  await button(page, "Create key").click();
  await expect(page.getByRole("alert")).toContainText("Choose at least one project");
  await field(page, "Data protection").check();
  await button(page, "Create key").click();
  const key = await page.getByRole("group", { name: "API key" }).locator("code").innerText();
  await inspect(page, "api-key-made");
  await button(page, "Done").click();
  await expect(rows(page, "API keys")).toContainText(/Client portal.*Reads Data protection.*Never used/);

  const status = async () =>
    (await request.get("/api/v1/external/sources", { headers: { "x-api-key": key } })).status();
  expect(await status()).toBe(200);
  await page.reload();
  await expect(rows(page, "API keys")).toContainText("Last used");
  await inspect(page, "api-keys");
  await button(page, "Revoke Client portal").click();
  await button(page, "Revoke key").click();
  await expect(page.getByText("No keys yet")).toBeVisible();
  expect(await status()).toBe(401);
});

test("anyone can browse the API reference, down to a fact's quote", async ({ page }) => {
  await page.goto("/reference");
  await field(page, "Search routes").fill("external latest");
  await expect(page.getByRole("heading", { level: 2 })).toHaveText(["With an API key"]);
  await link(page, /external\/sources\/\{id\}\/latest/).click();
  await expect(page.getByRole("group", { name: "Example" })).toContainText("x-api-key");
  await button(page, "Show fields of facts").click();
  await expect(page.getByText("quote", { exact: true })).toBeVisible();
  await inspect(page, "reference");
});
