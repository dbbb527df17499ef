import type { Page } from "@playwright/test";
import { OWNER } from "./support/account";
import { expect } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { CLIENT, test } from "./support/provider";
import { button, field, link, rows, title } from "./support/screen";

const COLLEAGUE = "ines@haldenroe.example";

async function enterAtProvider(page: Page, email: string) {
  await field(page, "Account").fill(email);
  await button(page, "Go on").click();
}

test("an admin sets up a provider, through which a colleague gets in and a stranger does not", async ({
  context,
  account,
  server,
  issuer,
}) => {
  // A tab of its own, as the usual one may not leave the app.
  const page = await context.newPage();
  await page.goto("/settings/sso");
  await field(page, "Issuer").fill(issuer);
  await field(page, "Client ID").fill(CLIENT.id);
  await field(page, "Client secret").fill("mistyped");
  await inspect(page, "sso-details");
  await button(page, "Save details").click();
  await button(page, "Test").click();
  await enterAtProvider(page, OWNER.email);
  await expect(page.getByRole("alert")).toContainText("does not accept the client ID or the client secret");

  await button(page, "Change details").click();
  await field(page, "Client secret").fill(CLIENT.secret);
  await button(page, "Save details").click();
  await button(page, "Test").click();
  await expect(page.getByText(`vouched for ${OWNER.email}`)).toBeVisible();
  await button(page, "Turn on").click();

  await button(page, "Verify").click();
  await button(page, "Send the code").click();
  await expect.poll(() => server.mails().join()).toContain("Code: ");
  await field(page, "Code").fill(/Code: (\w+)/.exec(server.mails().join())?.[1] ?? "");
  await button(page.getByRole("dialog"), "Verify").click();
  await expect(rows(page, "Mail domains")).toContainText("haldenroe.exampleVerified");
  await inspect(page, "sso-on");
  await account.call("POST", "/invitations", { email: COLLEAGUE, role: "member" });

  for (const email of ["stranger@haldenroe.example", COLLEAGUE]) {
    await context.clearCookies();
    await page.goto("/projects");
    await field(page, "Email").fill(email);
    await page.keyboard.press("Enter");
    await enterAtProvider(page, email);
    if (email === COLLEAGUE) break;
    await expect(title(page)).toHaveText("You are not signed in");
    await inspect(page, "sso-refused");
    await link(page, "Sign in with a password").click();
    await expect(field(page, "Password")).toBeVisible();
  }
  await expect(title(page)).toHaveText("Projects");
  await page.reload();
  await expect(title(page)).toHaveText("Projects");

  await context.clearCookies();
  await account.call("POST", "/auth/login", { email: OWNER.email, password: OWNER.password });
  await page.goto("/settings/sso");
  await button(page, "Unlink an account").click();
  await field(page, "Email").fill(COLLEAGUE);
  await button(page, "Unlink").click();
  await expect(page.getByRole("dialog")).toBeHidden();
  await button(page, "Turn off").click();
  await button(page.getByRole("dialog"), "Turn off").click();
  await expect(button(page, "Turn on")).toBeVisible();
});

test("SAML metadata is sent as text, from a file in any encoding", async ({ page, account }) => {
  // Only the AWS deployment offers SAML, so its addresses are added to this server's answer.
  const saml = { entity_id: "urn:amazon:cognito:sp:pool", consumer_url: "https://login.example/saml2/idpresponse" };
  const json = { ...(await account.call<object>("GET", "/settings/sso")), saml };
  await page.route("**/api/v1/settings/sso", (route) => route.fulfill({ json }));
  await page.goto("/settings/sso");
  await field(page, "Protocol").selectOption("SAML");
  await expect(page.getByRole("group", { name: "Reply address" })).toContainText(saml.consumer_url);
  await field(page, "Give the metadata").selectOption("As a file");
  const xml = `<?xml version="1.0" encoding="utf-16"?><EntityDescriptor entityID="urn:bjørn"/>`;
  const buffer = Buffer.from(`\uFEFF${xml}`, "utf16le");
  await field(page, "Metadata file").setInputFiles({ name: "metadata.xml", mimeType: "text/xml", buffer });
  const [sent] = await Promise.all([page.waitForRequest("**/sso/draft"), button(page, "Save details").click()]);
  expect(sent.postDataJSON()).toMatchObject({ protocol: "saml", metadata: xml.replace("utf-16", "utf-8") });
  await expect(page.getByRole("alert")).toContainText("SAML needs the AWS deployment");
  await inspect(page, "sso-saml");
});
