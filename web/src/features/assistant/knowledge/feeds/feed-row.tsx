import { Trash2 } from "lucide-react";
import { Link } from "react-router";
import type { Schemas } from "@/api/types";
import { IconButton } from "@/components/button";
import { Disclosure } from "@/components/disclosure";
import { ExternalLink } from "@/components/external-link";
import { Notice } from "@/components/notice";
import { Time } from "@/components/time";
import { count } from "@/lib/format";
import type { Feed } from "../queries";
import { KINDS } from "./kinds";

interface Props {
  baseId: string;
  feed: Feed;
  pages: Schemas["KnowledgePage"][];
  onRemove?: () => void;
}

export function FeedRow({ baseId, feed, pages, onRemove }: Props) {
  const { kind, name, url, project_id, read_at, problem } = feed;
  const { label, icon: Icon } = KINDS[kind];
  const pathOf = (key: string) => `/cited/knowledge/${baseId}/${key}`;
  const single = kind === "file" || kind === "google_doc" ? pages[0] : undefined;
  const to = single ? pathOf(single.key) : project_id && `/projects/${project_id}`;
  return (
    <li className="flex items-start gap-3">
      <span className="mt-1 rounded-lg bg-accent-soft p-2 text-accent">
        <Icon />
      </span>
      <div className="flex min-w-0 flex-1 flex-col gap-1.5">
        <div>
          <p className="font-medium wrap-anywhere">
            {to ? (
              <Link to={to} className="hover:underline">
                {single?.title ?? name}
              </Link>
            ) : (
              name
            )}
          </p>
          <p className="flex flex-wrap gap-x-3 text-muted">
            <span>
              {label} · {read_at ? (problem ? "tried " : "read ") : "not read yet"}
              {read_at && <Time at={read_at} />}
            </span>
            {url && <ExternalLink url={url} />}
          </p>
        </div>
        {problem && <Notice tone="warn">{problem}</Notice>}
        {!single && pages.length > 0 && (
          <Disclosure title={count(pages.length, "page")}>
            <ul aria-label={`Pages of ${name}`} className="-mt-2 max-h-72 space-y-1.5 overflow-y-auto py-1 pl-5">
              {pages.map(({ key, title }) => (
                <li key={key}>
                  <Link to={pathOf(key)} className="link wrap-anywhere">
                    {title}
                  </Link>
                </li>
              ))}
            </ul>
          </Disclosure>
        )}
      </div>
      {onRemove && <IconButton label={`Remove ${name}`} icon={<Trash2 />} className="mt-1" onClick={onRemove} />}
    </li>
  );
}
