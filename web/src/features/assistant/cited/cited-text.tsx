import { useEffect, useRef, type ReactNode } from "react";
import { useLocation, useSearchParams } from "react-router";
import type { Schemas } from "@/api/types";
import { Card } from "@/components/card";
import { ExternalLink } from "@/components/external-link";
import { Notice } from "@/components/notice";
import { Page, type Crumb } from "@/components/page";
import { linkedSelection } from "@/features/casework";

/** The words that the address names. */
export function usePlace() {
  const [params] = useSearchParams();
  const { quote, block } = linkedSelection(params) ?? {};
  return { quote, block: block ?? undefined };
}

interface Props {
  text: Schemas["CitedText"];
  crumbs: Crumb[];
  about?: ReactNode;
  /** The link to what the text belongs to. */
  onward: ReactNode;
  children?: ReactNode;
}

/** A text, opened at the words that an answer cites. */
export function CitedText({ text, crumbs, about, onward, children }: Props) {
  const { title, url, before, quote, after, is_excerpt } = text;
  const wanted = usePlace().quote;
  const mark = useRef<HTMLElement>(null);
  const { key } = useLocation();
  // After the router has put the page back at its top.
  useEffect(() => {
    mark.current?.scrollIntoView({ block: "center" });
  }, [key, text]);
  const lead = (
    <>
      {about}
      {url && <ExternalLink url={url} />}
    </>
  );
  return (
    <Page title={title} crumbs={crumbs} about={lead} actions={onward}>
      {children}
      {wanted && !quote && (
        <Notice tone="warn" title="These words are not in this text">
          “<bdi>{wanted}</bdi>”
        </Notice>
      )}
      <Card className="px-5 py-6 sm:px-9 sm:py-8">
        <p className="quoted max-w-3xl whitespace-pre-wrap [unicode-bidi:plaintext]">
          {spaced(before)}
          {quote && (
            <mark ref={mark} className="bg-warn-mark underline decoration-warn decoration-2 underline-offset-4">
              {spaced(quote)}
            </mark>
          )}
          {spaced(after)}
        </p>
      </Card>
      {is_excerpt && <Notice>This is part of a longer text.</Notice>}
    </Page>
  );
}

const spaced = (lines: string) => lines.replaceAll("\n", "\n\n");
