import { toast } from "sonner";
import { answer, api } from "@/api/client";
import { useAction } from "@/lib/use-action";
import { byLink } from "./queries";

type Link = ReturnType<typeof byLink>;

/** Takes a ticket off a matter at once, and offers to undo that. */
export function useUnlink() {
  const relink = useAction((link: Link) => answer(api.PUT("/matters/{id}/tickets/{ticket_id}", link)));
  const unlink = useAction(async (link: Link) => {
    await answer(api.DELETE("/matters/{id}/tickets/{ticket_id}", link));
    toast.success("The ticket is no longer linked.", { action: { label: "Undo", onClick: () => relink.mutate(link) } });
  });
  return (matterId: string, ticketId: string) => unlink.mutate(byLink(matterId, ticketId));
}
