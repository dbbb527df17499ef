import { spawn } from "node:child_process";
import { resolve } from "node:path";
import { expect, test as base } from "./fixtures";

const SCRIPT = resolve(import.meta.dirname, "../../provider/provider.js");

export const CLIENT = { id: "watchdog", secret: "s3cret+/:%~" };

/** Asking for `issuer` starts a real provider that knows the account's organisation, on another site than the app's. */
export const test = base.extend<{ issuer: string }>({
  issuer: async ({ account }, use) => {
    const { redirect_uri } = await account.call<{ redirect_uri: string }>("GET", "/settings/sso");
    const child = spawn(process.execPath, [SCRIPT, "--host", "localhost", "--redirect", redirect_uri]);
    let log = "";
    child.stdout.on("data", (chunk) => (log += String(chunk)));
    try {
      await expect.poll(() => log).toContain("running at");
      await use(/running at (\S+)/.exec(log)?.[1] ?? "");
    } finally {
      child.kill();
    }
  },
});
