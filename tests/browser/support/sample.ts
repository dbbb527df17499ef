import type { Account } from "./account";
import { feeTable, visaPage, waitingRoom } from "./pages";
import type { Site } from "./site";

/** A small firm's projects with some history, so that every screen has something to show. */
export async function sampleFirm(account: Account, site: Site) {
  const project_id = await account.project({
    fields: [
      { name: "Visa fee", kind: "money" },
      { name: "Processing time", kind: "duration" },
    ],
  });
  const permits = await account.project({
    name: "Work permits",
    prompt: "What does a work permit cost, and who must apply?",
  });
  const jurisdiction = (name: string, more: object = {}) =>
    account.create("/jurisdictions", { project_id, name, ...more });
  const union = await jurisdiction("Northern Union", { prompt: "Fees for applicants from outside the Union." });
  await jurisdiction("Westhaven", { parent_id: union });

  const southport = await account.source({
    project_id,
    jurisdiction_id: await jurisdiction("Southport"),
    url: site.serve(
      "/southport/visa",
      visaPage({ country: "Southport", fee: 45, days: 10, extra: waitingRoom("quiet") }),
    ),
  });
  site.serve("/southport/visa", visaPage({ country: "Southport", fee: 45, days: 10, extra: waitingRoom("crowded") }));
  const noise = (await account.check(southport)).revision_id;

  const schedule = await account.source({
    project_id: permits,
    name: "Schedule of consular fees",
    url: site.serve("/fees.csv", { type: "text/csv", body: feeTable(120) }),
  });
  site.serve("/fees.csv", { type: "text/csv", body: feeTable(150) });
  await account.check(schedule);
  site.remove("/fees.csv");
  for (let failures = 0; failures < 3; failures++) await account.check(schedule);

  const url = site.serve("/business-visa", visaPage({ fee: 50 }));
  const source = await account.source({
    project_id,
    jurisdiction_id: await jurisdiction("Northmark", { parent_id: union }),
    url,
  });
  const footer = "Now on social media";
  for (const options of [{ fee: 60 }, { fee: 60 }, { fee: 60, footer }]) {
    site.serve("/business-visa", visaPage(options));
    await account.check(source);
  }
  site.serve(
    "/business-visa",
    visaPage({ fee: 80, footer, insurance: "Applicants must show travel medical insurance for the whole stay." }),
  );
  const change = (await account.check(source)).revision_id;

  return { project: project_id, union, source, failing: schedule, change, noise, url };
}
