import { Download } from "lucide-react";
import type { SnapshotView } from "@/api/types";
import { Button } from "@/components/button";
import { Details } from "@/components/card";
import { Disclosure } from "@/components/disclosure";
import { ExternalLink } from "@/components/external-link";
import { onThisHost } from "@/lib/download";
import { formatExact, formatSize } from "@/lib/format";

/** Query options for an answer whose links expire: never reused, and renewed while on screen. */
export const SIGNED_LINKS = { gcTime: 0, refetchInterval: 4 * 60_000 };

/** The bytes as they were served: the proof of what a source said, and when. */
export function Snapshot({ snapshot }: { snapshot: SnapshotView }) {
  const { fetched_at, final_url, size, sha256, status, headers, download_url, screenshot_url, frames } = snapshot;
  return (
    <div className="flex flex-col gap-4">
      <Details
        pairs={{
          Saved: formatExact(fetched_at),
          From: final_url && <ExternalLink url={final_url} />,
          "With its frames":
            frames.length > 0 &&
            frames.map((url, index) => (
              <div key={index}>
                <ExternalLink url={url} />
              </div>
            )),
          Size: formatSize(size),
          "SHA-256": <code className="text-xs break-all">{sha256}</code>,
        }}
      />
      <Button asChild icon={<Download />} className="self-start">
        <a href={onThisHost(download_url)} download>
          Download the saved copy
        </a>
      </Button>
      {screenshot_url && <Screenshot url={screenshot_url} />}
      {headers.length > 0 && (
        <Disclosure title="What the site’s server sent with it">
          <pre className="rounded-lg bg-sunken p-3 text-xs leading-5 break-all whitespace-pre-wrap">
            {[`Status ${status}`, ...headers.map(({ name, value }) => `${name}: ${value}`)].join("\n")}
          </pre>
        </Disclosure>
      )}
    </div>
  );
}

export function Screenshot({ url }: { url: string }) {
  return (
    <Disclosure title="Screenshot">
      <img src={onThisHost(url)} alt="The page as the browser showed it" className="w-full rounded-lg border" />
    </Disclosure>
  );
}
