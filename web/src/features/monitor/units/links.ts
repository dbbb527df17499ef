/** A provision's own page. `asOf` is a day or a moment. */
export const provisionLink = (sourceId: string, citation: string, asOf?: string) =>
  `/sources/${sourceId}/provisions/${encodeURIComponent(citation)}${asOf ? `?as_of=${encodeURIComponent(asOf)}` : ""}`;

/** The saved text of what one of a revision’s entries links to. */
export const publicationLink = (revisionId: string, number: number) =>
  `/cited/revisions/${revisionId}/documents/${number}`;
