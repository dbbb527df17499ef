import { ExternalLink as Icon } from "lucide-react";
import { cn } from "@/lib/cn";
import { shortUrl } from "@/lib/format";

/** A link to an address that came from outside, shown as that address or as a title. Anything but http(s) stays text. */
export function ExternalLink({ url, children: title }: { url: string; children?: string }) {
  if (!/^https?:\/\//i.test(url)) return title ?? url;
  return (
    <a
      href={url}
      target="_blank"
      rel="noreferrer"
      className={cn("link", !title && "inline-flex max-w-full min-w-0 items-center gap-1")}
    >
      {title ?? <span className="truncate">{shortUrl(url)}</span>}
      <Icon className={cn("size-3.5", title && "ml-1 inline align-[-0.125em]")} />
      <span className="sr-only">(opens in a new tab)</span>
    </a>
  );
}
