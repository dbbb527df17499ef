import { OWNER } from "./support/account";
import { expect, test } from "./support/fixtures";
import { button, field, go, pick, title } from "./support/screen";

test("a free mail address is refused by its field, and the link then works once", async ({ page, server }) => {
  await page.goto(await server.setupLink());
  await field(page, "Organisation").fill(OWNER.name);
  await field(page, "Work email").fill("maren@GMail.com");
  await field(page, "Password").fill(OWNER.password);
  await button(page, "Create organisation").click();
  await expect(field(page, "Work email")).toHaveAccessibleDescription(
    "Please use a corporate email address. Free email providers are not permitted for creating an organisation.",
  );
  await expect(field(page, "Work email")).toBeFocused();

  await field(page, "Work email").fill(OWNER.email);
  await button(page, "Create organisation").click();
  await expect(button(page, /^Account/)).toContainText(OWNER.name);

  await page.goto(await server.setupLink());
  await expect(title(page)).toHaveText("This link cannot be used");
});

test("after signing out, a link leads through the login and on to its screen", async ({ page, account }) => {
  const project = await account.project();
  await page.goto("/");
  await pick(page, /^Account/, "Sign out");
  await expect(title(page)).toHaveText("Sign in");

  await page.goto(`/projects/${project}`);
  await field(page, "Email").fill(OWNER.email);
  await expect(page.getByText("password has been changed")).toHaveCount(0);
  await field(page, "Password").fill("Wrong-password-1");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("alert")).toContainText(/password/i);
  await field(page, "Password").fill(OWNER.password);
  await page.keyboard.press("Enter");
  await expect(title(page)).toHaveText("Business visas");
});

test("an expired access token is renewed unnoticed; an ended session leads to the login", async ({ page, account }) => {
  await account.project();
  await page.goto("/notifications");
  await expect(title(page)).toHaveText("Notifications");
  const expireOnce = (path: RegExp) =>
    page.route(
      path,
      (route) => route.continue({ headers: { ...route.request().headers(), authorization: "Bearer expired" } }),
      { times: 1 },
    );

  await expireOnce(/api\/v1\/projects/);
  await go(page, "Main", "Projects");
  await expect(page.getByRole("link", { name: "Business visas" })).toBeVisible();

  await page.context().clearCookies();
  await expireOnce(/api\/v1\/sources/);
  await go(page, "Main", "Sources");
  await expect(page).toHaveURL("/login?next=%2Fsources");
});
