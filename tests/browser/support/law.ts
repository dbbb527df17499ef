// Every act, office, firm and figure here is invented.

import type { Account } from "./account";
import type { Site } from "./site";

const RECORDS = [
  "the name and address of the owner of each vessel that the pilot has conducted into or out of the harbour;",
  "the draught, length and gross tonnage of the vessel, as stated in its certificate of registry;",
  "the time at which the pilot boarded the vessel, and the time at which the pilot left it;",
  "the state of the tide, the wind and the visibility at the start and at the end of the passage;",
  "any order of the master that the pilot advised against, and the reasons that the pilot gave;",
  "any defect in the steering, the engines or the anchors of the vessel that came to the notice of the pilot;",
  "any contact between the vessel and a quay, a buoy, another vessel or the bed of the harbour;",
  "the name of any apprentice who accompanied the pilot, and the duties that the apprentice performed.",
].map((text, index) => `(${"abcdefgh".charAt(index)}) ${text}`);

/** An act as first made, or as amended: a fee rises, a subsection is inserted, a period shortens, a section goes. */
export function pilotageAct({ amended = false, fee = amended ? 450 : 300 }: { amended?: boolean; fee?: number } = {}) {
  const section = (heading: string, ...lines: string[]) =>
    `<h3>Section ${heading}</h3>${lines.map((line) => `<p>${line}</p>`).join("")}`;
  const licences = [
    "No person may act as a pilot in a harbour without a licence from the Authority.",
    ...(amended
      ? ["An applicant must hold insurance against liability for damage to vessels and to the harbour."]
      : []),
    "The Authority may attach conditions to a licence.",
  ].map((text, index) => `(${index + 1}) ${text}`);
  return `<!doctype html><html lang="en"><head><title>Harbour Pilotage Act 2019</title></head><body><main>
    <h1>Harbour Pilotage Act 2019</h1>
    <h2>Part 1 Licensing</h2>
    ${section("1 Interpretation", "In this Act, “the Authority” means the Northmark Harbour Authority.")}
    ${section("2 Licences", ...licences)}
    ${section(
      "3 Fees",
      `(1) The fee for a licence is ${fee} EUR, payable when the application is made.`,
      "(2) The Authority may waive the fee for a pilot who serves only fishing vessels.",
    )}
    <h2>Part 2 Duties of pilots</h2>
    ${section(
      "4 Records",
      "(1) A pilot must keep a record of each passage, which states:",
      ...RECORDS,
      `(2) The pilot must send the record to the Authority within ${amended ? 14 : 30} days.`,
    )}
    ${section("5 Uniform", amended ? "[Repealed]" : "A pilot on duty must wear the cap and badge that the Authority issues.")}
    ${section("6 Appeals", "A person who is refused a licence may appeal to the Maritime Tribunal.")}
  </main></body></html>`;
}

/** Regulations in Canada's XML, which has amendment notes and a date of its own. */
export function duesRegulations(...sections: [number: string, heading: string, text: string][]) {
  const body = sections.map(
    ([number, heading, text]) =>
      `<Section><MarginalNote>${heading}</MarginalNote><Label>${number}</Label><Text>${text}</Text>
      <HistoricalNote><HistoricalNoteSubItem>NR/2021-7, s. 2</HistoricalNoteSubItem></HistoricalNote></Section>`,
  );
  return {
    type: "application/xml",
    body: `<?xml version="1.0"?><Regulation xmlns:lims="http://justice.gc.ca/lims" lims:current-date="2026-03-02">
      <Identification><LongTitle>Harbour Dues Regulations</LongTitle></Identification>
      <Body>${body.join("")}</Body></Regulation>`,
  };
}

export const decisionLink = (number: number) => `https://authority.example/decisions/${number}`;

/** A regulator's feed of its latest decisions, newest first. */
export function decisionsFeed(newest: number, size = 3) {
  const firms = ["Aster Marine", "Kapok Towage", "Juniper Ferries", "Linden Shipping", "Sorrel Lines"];
  const items = Array.from({ length: Math.min(size, newest) }, (_, index) => {
    const number = newest - index;
    const firm = firms[number % firms.length] ?? "";
    return `<item><title>Decision ${number}: ${firm} is reprimanded</title><link>${decisionLink(number)}</link>
      <pubDate>${new Date(Date.UTC(2026, 2, number, 12)).toUTCString()}</pubDate>
      <description>${firm} entered the harbour without a licensed pilot.</description></item>`;
  });
  return {
    type: "application/rss+xml",
    body: `<?xml version="1.0"?><rss version="2.0"><channel><title>Decisions of the Harbour Authority</title>
      <link>https://authority.example/</link><description>Decisions</description>${items.join("")}</channel></rss>`,
  };
}

/** A register of firms. In the later version one is listed, one is delisted and one is suspended. */
export function firmsRegister({ later = false, more = 0 } = {}) {
  const lines = [
    "Licence,Name,Port,Standing",
    "P-101,Aster Marine Ltd,Westhaven,Active",
    `P-102,Kapok Towage AS,Southport,${later ? "Suspended" : "Active"}`,
    later ? "P-105,Sorrel Lines GmbH,Westhaven,Active" : "P-103,Juniper Ferries Oy,Southport,Active",
    "P-104,Linden Shipping BV,Eastwick,Active",
    ...Array.from({ length: more }, (_, index) => `P-${200 + index},Pilot Boat ${index + 1} Ltd,Northcape,Active`),
  ];
  return { type: "text/csv", body: `${lines.join("\n")}\n` };
}

type Content = Parameters<Site["serve"]>[1];

/** Watches an address through each of its versions, and gives the source and its last change. */
export async function watch(account: Account, site: Site, name: string, first: Content, ...later: Content[]) {
  const path = `/${name.toLowerCase().replaceAll(" ", "-")}`;
  const project_id = await account.project({ name: `${name} watch`, prompt: "Fees, deadlines and duties of pilots" });
  const source = await account.source({ project_id, name, url: site.serve(path, first) });
  const publish = async (content: Content) => {
    site.serve(path, content);
    return (await account.check(source)).revision_id;
  };
  let change = "";
  for (const content of later) change = await publish(content);
  return { source, change, publish };
}

export const watchAct = (account: Account, site: Site) =>
  watch(account, site, "Harbour Pilotage Act", pilotageAct(), pilotageAct({ amended: true }));

export const watchDecisions = (account: Account, site: Site) =>
  watch(account, site, "Decisions", decisionsFeed(3), decisionsFeed(4));

export const watchFirms = (account: Account, site: Site) =>
  watch(account, site, "Licensed firms", firmsRegister(), firmsRegister({ later: true }));
