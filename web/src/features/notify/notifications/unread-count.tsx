import { useQuery } from "@tanstack/react-query";
import { answer, api } from "@/api/client";
import { LIVE } from "@/api/polling";

export function useUnreadCount() {
  const { data } = useQuery({
    queryKey: ["notifications", "unread-count"],
    queryFn: () => answer(api.GET("/notifications/unread-count")),
    ...LIVE,
  });
  return data?.count ?? 0;
}

export function UnreadCount() {
  const unread = useUnreadCount();
  if (unread === 0) return null;
  return (
    <span className="ml-auto min-w-5 rounded-full bg-accent px-1.5 text-center text-xs leading-5 text-on-accent">
      {unread > 99 ? "99+" : unread}
      <span className="sr-only"> unread</span>
    </span>
  );
}
