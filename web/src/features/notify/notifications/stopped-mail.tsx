import { useQuery } from "@tanstack/react-query";
import { answer, api } from "@/api/client";
import { Button } from "@/components/button";
import { Notice } from "@/components/notice";
import { formatDate } from "@/lib/format";
import { useAction } from "@/lib/use-action";

const CAUSES = {
  bounce: "your mail server refused a message. Once the mailbox works again, turn email back on.",
  complaint: "one of our messages was marked as spam. If that was a mistake, turn email back on.",
};

export const useMailStatus = () =>
  useQuery({ queryKey: ["notifications", "mail"], queryFn: () => answer(api.GET("/notifications/mail")) }).data;

/** Says so if a bounce or a complaint has stopped the person's mail, and offers the way back. */
export function StoppedMail() {
  const status = useMailStatus();
  const resume = useAction(() => answer(api.POST("/notifications/mail/resume")), "Email is on again.");
  if (!status?.stopped) return null;
  const action = (
    <Button size="small" busy={resume.isPending} onClick={() => resume.mutate()}>
      Turn email back on
    </Button>
  );
  return (
    <Notice tone="warn" title={`No news is being emailed to ${status.email}`} action={action}>
      On {formatDate(status.stopped.since)} {CAUSES[status.stopped.cause]}
    </Notice>
  );
}
