import { answer, api } from "@/api/client";
import { ApiError } from "@/api/error";
import type { Entry, ListName } from "./queries";

export const LISTS: Record<ListName, { title: string; about: string; item: string; loss: string }> = {
  matter_types: {
    title: "Types of matter",
    about: "Each has the fields that are filled in when such a matter is opened.",
    item: "type of matter",
    loss: "Matters of this type keep their values, and no new matter can have it.",
  },
  document_types: {
    title: "Types of document",
    about: "Each is recognised by its words, and has the fields that are read from it.",
    item: "type of document",
    loss: "Documents of this type keep their fields until they are read again.",
  },
  categories: {
    title: "Categories of document",
    about: "How a matter’s documents are filed.",
    item: "category",
    loss: "Documents that are filed under it stay so, and no new one can be.",
  },
};

/** The API takes the whole catalogue, so an edit is made to the latest one, and leaves colleagues' edits alone. */
export async function editList(list: ListName, edit: (entries: Entry[]) => Entry[]) {
  const latest = await answer(api.GET("/catalogue"));
  try {
    await answer(api.PUT("/catalogue", { body: { ...latest, [list]: edit(latest[list]) } }));
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    // The form holds one entry, and names its fields from there.
    const errors = error.problem.errors?.map((it) => ({ ...it, field: it.field.replace(/^\w+\.\d+\./, "") }));
    throw new ApiError(error.status, { ...error.problem, errors });
  }
}
