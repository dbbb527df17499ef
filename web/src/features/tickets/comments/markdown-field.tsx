import { Eye, Pencil } from "lucide-react";
import { useRef, useState } from "react";
import { useController } from "react-hook-form";
import { Button } from "@/components/button";
import { FieldFrame } from "@/components/form/field";
import type { Colleague } from "@/features/accounts";
import { Markdown } from "./markdown";
import { useMentions } from "./use-mentions";

interface Props {
  label: string;
  /** Those who can be mentioned. */
  people?: Colleague[];
  readOnly?: boolean;
  /** Called on Ctrl+Enter. */
  onSend: () => void;
}

/** A form's `body`: Markdown, with a preview and with mentions. */
export function MarkdownField({ label, people, readOnly, onSend }: Props) {
  const { field } = useController<{ body: string }>({ name: "body" });
  const area = useRef<HTMLTextAreaElement>(null);
  const mentions = useMentions(area, people ?? [], field.onChange);
  // Remembering which text it is of ends the preview once that has been sent.
  const [previewed, setPreviewed] = useState<string>();
  const previewing = previewed === field.value;
  return (
    <FieldFrame name="body" label={label}>
      {(control) => (
        <div className="relative">
          <textarea
            ref={area}
            dir="auto"
            rows={3}
            hidden={previewing}
            readOnly={readOnly}
            placeholder={`Markdown works here, such as **bold**.${people ? " Type @ to mention a colleague." : ""}`}
            className="control block field-sizing-content max-h-96 min-h-24"
            value={field.value}
            onChange={field.onChange}
            {...control}
            {...mentions.props}
            onKeyDown={(event) => {
              if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) mentions.props.onKeyDown(event);
              else onSend();
            }}
          />
          {mentions.list}
          {previewing && (
            <div role="group" aria-label="Preview" className="min-h-24 rounded-md border bg-surface px-2.5 py-1.5">
              <Markdown text={field.value} />
            </div>
          )}
          {field.value.trim() && (
            <Button
              variant="ghost"
              size="small"
              icon={previewing ? <Pencil /> : <Eye />}
              className="absolute -top-7.5 right-0"
              onClick={() => setPreviewed(previewing ? undefined : field.value)}
            >
              {previewing ? "Write" : "Preview"}
            </Button>
          )}
        </div>
      )}
    </FieldFrame>
  );
}
