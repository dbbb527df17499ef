import { queryOptions, useSuspenseQuery } from "@tanstack/react-query";
import { answer, api } from "@/api/client";
import type { Schemas } from "@/api/types";
import type { Option } from "@/components/select";

export type Entry = Schemas["CatalogueEntry"];
export type ListName = keyof Schemas["CatalogueLists"];

export const catalogueQuery = queryOptions({
  queryKey: ["catalogue"],
  queryFn: () => answer(api.GET("/catalogue")),
  staleTime: 60_000,
});

export const useCatalogue = () => useSuspenseQuery(catalogueQuery).data;

/** `none` labels a first option, for choosing none of them. */
export const entryOptions = (entries: Entry[], none?: string): Option[] => [
  ...(none ? [{ value: "", label: none }] : []),
  ...entries.map(({ key, name }) => ({ value: key, label: name })),
];
