import { answer, publicApi } from "@/api/client";
import { addressTenant } from "../branding/address";

const NEXT = "sso-next";
const LAST = "sso-last";

/** Leaves the app. It never resolves, so that whatever waits for it stays busy. */
export function leaveFor(url: string) {
  location.assign(url);
  // The Back button may bring this page back as it was left, still busy.
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload(), { once: true });
  return new Promise<never>(() => undefined);
}

/** So that this browser finds the provider for this address again, whatever its domain. */
export function rememberProvider(email: string, organisation: string) {
  localStorage.setItem(LAST, `${email} ${organisation}`);
}

function rememberedProvider(email: string) {
  const [last, organisation] = localStorage.getItem(LAST)?.split(" ") ?? [];
  return last === email.trim().toLowerCase() ? organisation : undefined;
}

/** The path in this app that the person was on their way to. */
export function destination() {
  const next = sessionStorage.getItem(NEXT) ?? "";
  return /^\/\w/.test(next) ? next : "/";
}

/** Sends the browser to the provider for this address. False if there is none, and a password is to be asked for. */
export async function goToProvider({ email, next }: { email: string; next: string }): Promise<boolean> {
  const body = { email, tenant: addressTenant(), last_organisation_id: rememberedProvider(email) };
  const { provider } = await answer(publicApi.POST("/auth/sso/start", { body }));
  if (!provider) return false;
  const { url, origin, organisation_id: tenant } = provider;
  if (new URL(origin).origin !== location.origin) {
    return leaveFor(`${origin}/login?${new URLSearchParams({ tenant, email, next }).toString()}`);
  }
  sessionStorage.setItem(NEXT, next);
  return leaveFor(url);
}
