import { useQuery } from "@tanstack/react-query";
import { Check, ChevronDown, Rss } from "lucide-react";
import { useState } from "react";
import { answer, api, byId } from "@/api/client";
import type { Project } from "@/api/types";
import { Button } from "@/components/button";
import { Menu, MenuItem, MenuSeparator } from "@/components/menu";
import { ALL_CHOICES, CHOICES, useChoose } from "./choices";
import { FeedDialog } from "./feed-dialog";

/** On a project's page: what the person hears of it. */
export function SubscriptionButton({ project: { id } }: { project: Pick<Project, "id"> }) {
  const { data: subscription } = useQuery({
    queryKey: ["subscriptions", id],
    queryFn: () => answer(api.GET("/subscriptions/{id}", byId(id))),
  });
  const choose = useChoose(id);
  const [feed, setFeed] = useState(false);
  if (!subscription) return null;

  const { label, icon: Icon } = CHOICES[subscription.choice];
  const trigger = (
    <Button icon={<Icon />} busy={choose.isPending}>
      Notify: {label} <ChevronDown className="text-muted" />
    </Button>
  );
  return (
    <>
      <Menu trigger={trigger}>
        {ALL_CHOICES.map((choice) => (
          <MenuItem key={choice} icon={CHOICES[choice].icon} onSelect={() => choose.mutate(choice)}>
            <span className="w-60">
              <span className="block font-medium">{CHOICES[choice].label}</span>
              <span className="block text-[0.8125rem] text-muted">{CHOICES[choice].about}</span>
            </span>
            {choice === subscription.choice && <Check role="img" aria-hidden={false} aria-label="Chosen" />}
          </MenuItem>
        ))}
        <MenuSeparator />
        <MenuItem icon={Rss} onSelect={() => setFeed(true)}>
          Follow in a feed reader
        </MenuItem>
      </Menu>
      {feed && <FeedDialog subscription={subscription} onClose={() => setFeed(false)} />}
    </>
  );
}
