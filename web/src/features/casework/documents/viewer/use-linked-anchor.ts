import { skipToken, useQuery } from "@tanstack/react-query";
import { useSearchParams } from "react-router";
import { answer, api, byId } from "@/api/client";
import { ApiError } from "@/api/error";
import { linkedSelection } from "../links";
import { textKey, type Anchor, type MatterDocument, type TextSelection } from "../queries";

async function locate(id: string, body: TextSelection, knownLost: boolean): Promise<Anchor> {
  const lost = { quote: body.quote, quote_sha256: "", page: body.page };
  if (knownLost) return lost;
  try {
    return await answer(api.POST("/documents/{id}/anchors", { ...byId(id), body }));
  } catch (error) {
    if (error instanceof ApiError && error.problem.errors?.some(({ field }) => field === "quote")) return lost;
    throw error;
  }
}

/** Where the words that the address names stand now. */
export function useLinkedAnchor(document: MatterDocument) {
  const [params] = useSearchParams();
  const [selection, knownLost] = [linkedSelection(params), params.has("lost")];
  return useQuery({
    queryKey: [...textKey(document), selection, knownLost],
    queryFn: selection && document.format ? () => locate(document.id, selection, knownLost) : skipToken,
  });
}
