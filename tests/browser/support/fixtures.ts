import { test as base, expect } from "@playwright/test";
import { Account } from "./account";
import { Server } from "./server";
import { Site } from "./site";

export { expect };

/** Each test has its own server and site. Asking for `account` starts it signed in as the owner. */
export const test = base.extend<{ site: Site; server: Server; account: Account }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  site: async ({}, use) => {
    const site = new Site();
    await site.start();
    await use(site);
    site.stop();
  },

  server: async ({ browser }, use, info) => {
    const server = new Server();
    try {
      await server.start();
      await use(server);
    } finally {
      if (info.status !== info.expectedStatus) await info.attach("server log", { body: server.log });
      // A colleague's or a guest's page would go on polling through all the later tests.
      for (const context of browser.contexts()) await context.close();
      await server.dispose();
    }
  },

  baseURL: ({ server }, use) => use(server.url),

  // Any test fails on an uncaught error, a breach of the content security policy or a request to another host.
  page: async ({ page, server }, use) => {
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => {
      if (message.text().includes("Content Security Policy")) faults.push(message.text());
    });
    page.on("request", (request) => {
      if (!request.url().startsWith(server.url)) faults.push(`Requested ${request.url()}`);
    });
    await use(page);
    expect(faults).toEqual([]);
  },

  account: async ({ page, server }, use) => {
    const account = new Account(page.request);
    await account.setUp(server);
    await use(account);
  },
});
