import { Link } from "react-router";
import type { Schemas } from "@/api/types";
import { Quote } from "@/components/evidence/quote";
import { Notice } from "@/components/notice";
import { publicationLink } from "../units/links";

/** A statement's value is its own sentence, which the quote already shows. */
const LONGEST_VALUE = 60;

interface Props {
  document: Schemas["EntryDocument"];
  /** Without it the saved text cannot be opened. */
  revisionId?: string;
}

/** The best facts of what an entry links to. */
export function EntryDocument({ document: { number, facts, unread }, revisionId }: Props) {
  return (
    <>
      {facts.length > 0 && (
        <ul aria-label="From its document" className="space-y-3">
          {facts.map(({ name, value, quote, page }, index) => (
            <li key={index}>
              {value.length <= LONGEST_VALUE && (
                <p dir="auto" className="mb-1">
                  <span className="font-medium">{value}</span>
                  <span className="ml-2 text-[0.8125rem] text-muted">{name}</span>
                </p>
              )}
              <Quote anchor={{ quote, page }} value={value} />
            </li>
          ))}
        </ul>
      )}
      {unread && <Notice tone="warn">{unread}</Notice>}
      {revisionId && typeof number === "number" && (
        <p>
          <Link to={publicationLink(revisionId, number)} className="link">
            Read the saved document
          </Link>
        </p>
      )}
    </>
  );
}
