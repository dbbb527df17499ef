import type { Permission, Schemas } from "@/api/types";
import type { InView, Subject } from "@/lib/in-view";

const NOUNS: Record<Subject, string> = {
  source_id: "Source",
  revision_id: "Change",
  ticket_id: "Ticket",
  matter_id: "Matter",
  review_id: "Review",
  requirement_id: "Requirement",
  document_id: "Document",
  page: "Page",
};

type Question = [words: string, needs?: Permission];

/** The most particular first. Each is worded so that it is understood with no model too. */
const QUESTIONS: [Subject, Question[]][] = [
  [
    "requirement_id",
    [["Explain this requirement"], ["How sure is this finding?"], ["Find evidence again", "matters:write"]],
  ],
  ["review_id", [["Where does this stand?"], ["Run the review again", "matters:write"]]],
  ["document_id", [["What does this page say?"], ["How sure are the extracted fields?"], ["Where does this stand?"]]],
  ["ticket_id", [["Where does this stand?"], ["What changed?"]]],
  ["revision_id", [["What changed?"], ["Make a ticket for this change", "tickets:write"]]],
  ["matter_id", [["Where does this stand?"]]],
  ["source_id", [["What has changed?"], ["How sure are the facts?"], ["Check this source now", "sources:write"]]],
];

const present = (inView: InView) =>
  (Object.keys(NOUNS) as Subject[]).flatMap((subject) => (inView[subject] ? { subject, ...inView[subject] } : []));

export const contextOf = (inView: InView): Schemas["AssistantContext"] =>
  Object.fromEntries(present(inView).map(({ subject, value }) => [subject, value]));

export const wordsFor = (inView: InView) =>
  present(inView).map(({ subject, value, name }) =>
    name ? `${NOUNS[subject]}: ${name}` : `${NOUNS[subject]} ${value}`,
  );

export function questionsFor(inView: InView, permissions: string[]) {
  const [, questions = []] = QUESTIONS.find(([subject]) => inView[subject]) ?? [];
  return questions.filter(([, needs]) => !needs || permissions.includes(needs)).map(([words]) => words);
}
