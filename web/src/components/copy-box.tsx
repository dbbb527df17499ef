import { Check, Copy } from "lucide-react";
import { useState } from "react";
import { toast } from "sonner";
import { Button } from "./button";

/** A value that someone has to take elsewhere, such as a key or an address. */
export function CopyBox({ label, value }: { label: string; value: string }) {
  const [copied, setCopied] = useState<string>();
  async function copy() {
    try {
      await navigator.clipboard.writeText(value);
      setCopied(value);
    } catch {
      // Browsers have no clipboard for pages on plain HTTP.
      toast.error("Your browser does not allow copying here. Select the text, and copy it yourself.");
    }
  }
  return (
    <div role="group" aria-label={label} className="flex items-start gap-3 rounded-md border bg-sunken p-2 pl-3">
      <code className="min-w-0 flex-1 py-1 font-mono text-[0.8125rem] break-all whitespace-pre-wrap select-all">
        {value}
      </code>
      <Button size="small" icon={copied === value ? <Check /> : <Copy />} onClick={() => void copy()}>
        {copied === value ? "Copied" : "Copy"}
      </Button>
    </div>
  );
}
