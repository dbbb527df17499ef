import { useQuery } from "@tanstack/react-query";
import type { ComponentProps } from "react";
import { Loaded } from "@/components/states";
import { DocumentPane } from "../documents/pane/document-pane";
import { documentQuery } from "../documents/queries";

type Props = Omit<ComponentProps<typeof DocumentPane>, "document"> & { id: string };

/** A document by its id. If it has been deleted, only this part of the screen says so. */
export default function CitedDocument({ id, ...pane }: Props) {
  return <Loaded query={useQuery(documentQuery(id))}>{(it) => <DocumentPane document={it} {...pane} />}</Loaded>;
}
