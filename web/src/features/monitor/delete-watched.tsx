import { createContext, Suspense, use, type ComponentProps, type ComponentType } from "react";
import { DeleteDialog } from "@/components/form/form-dialog";
import { Loading } from "@/components/states";

interface Watched {
  kind: "source" | "jurisdiction" | "project";
  id: string;
}

/** Lists the work that relies on something. That is a higher feature's, so the app supplies it. */
export const RelyingWork = createContext<{ List: ComponentType<Watched> } | null>(null);

/** Asks before deleting something that is watched, and shows what relies on it. */
export function DeleteWatchedDialog({ id, ...dialog }: ComponentProps<typeof DeleteDialog> & Watched) {
  const work = use(RelyingWork);
  const affected = <Suspense fallback={<Loading />}>{work && <work.List kind={dialog.kind} id={id} />}</Suspense>;
  return <DeleteDialog {...dialog} affected={affected} />;
}
