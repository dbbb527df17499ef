import { Conversation } from "./api";
import { panel } from "./panel";
import css from "./widget.css?inline";

async function start(script: Element | null) {
  if (!(script instanceof HTMLScriptElement) || !script.dataset.bot) throw new Error("Its script tag needs data-bot.");
  const address = new URL(`/api/v1/widget/${encodeURIComponent(script.dataset.bot)}`, script.src);
  const conversation = new Conversation(address.href);
  const state = await conversation.resume();
  if (document.readyState === "loading") {
    await new Promise((resolve) => document.addEventListener("DOMContentLoaded", resolve));
  }

  // A content security policy that forbids inline styles still allows a constructed sheet.
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(css);
  const host = document.createElement("legalwatchdog-chat");
  const shadow = host.attachShadow({ mode: "open" });
  shadow.adoptedStyleSheets = [sheet];
  shadow.append(panel(conversation, state));
  document.body.append(host);
}

// A bot that cannot be talked to shows visitors nothing, and tells the site's developer why.
start(document.currentScript).catch((error: unknown) => {
  console.warn(`The LegalWatchDog chat is not shown. ${(error as Error).message}`);
});
