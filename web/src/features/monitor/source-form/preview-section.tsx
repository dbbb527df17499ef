import { Eye, EyeOff, ScanText, X } from "lucide-react";
import { useFormContext, useWatch } from "react-hook-form";
import type { Region } from "@/api/types";
import { Button, IconButton } from "@/components/button";
import { Card } from "@/components/card";
import { Notice } from "@/components/notice";
import { Section } from "@/components/page";
import { Loading } from "@/components/states";
import { cn } from "@/lib/cn";
import { Alternates } from "../preview/alternates";
import { partName } from "../preview/parts";
import { PreviewPanes } from "../preview/preview-panes";
import type { RegionList } from "../preview/region-bar";
import { fingerprint, type Preview } from "./use-preview";
import { toLines, valuesOf, type SourceValues } from "./values";

const LISTS = [
  { list: "select", label: "Reading only", icon: Eye },
  { list: "remove", label: "Ignoring", icon: EyeOff },
] as const;

export function PreviewSection({ preview }: { preview: Preview }) {
  const { result, running, progress, failure, madeFrom } = preview;
  const { setValue, getValues } = useFormContext<SourceValues>();
  const current = useWatch<SourceValues, SourceValues, string>({ compute: fingerprint });
  const readOptions = useWatch<SourceValues, "read_options">({ name: "read_options" });
  const parts = useWatch<SourceValues, "parts">({ name: "parts" });

  function choose(list: RegionList, { selector }: Region) {
    setValue(`parts.${list}`, [...new Set([...parts[list], selector])], { shouldDirty: true });
    if (madeFrom) preview.start();
  }

  function drop(list: RegionList, selector: string) {
    const others = (selectors: string[]) => selectors.filter((other) => other !== selector);
    setValue(`parts.${list}`, others(parts[list]), { shouldDirty: true });
    setValue(`read_options.${list}`, others(toLines(readOptions[list])).join("\n"), { shouldDirty: true });
    if (madeFrom) preview.start();
  }

  /** The settings that were made for the page do not fit its other version. */
  function watchInstead(url: string) {
    const { read_options, rendering, post_kind } = valuesOf();
    const dirty = { shouldDirty: true };
    setValue("url", url, dirty);
    setValue("read_options", { ...read_options, ignore_patterns: getValues("read_options.ignore_patterns") }, dirty);
    setValue("rendering", rendering, dirty);
    setValue("post_kind", post_kind, dirty);
    preview.start();
  }

  const actions = (
    <>
      {running && <Button onClick={preview.stop}>Cancel</Button>}
      <Button icon={<ScanText />} busy={running} onClick={preview.start}>
        {madeFrom ? "Preview again" : "Preview"}
      </Button>
    </>
  );
  return (
    <Section
      title="Preview"
      about="What is read, and the facts found in it. Nothing is saved by previewing."
      actions={actions}
      className="border-y py-5"
    >
      <ul aria-label="Chosen parts" className="flex flex-wrap gap-2 empty:hidden">
        {LISTS.flatMap(({ list, label, icon: Icon }) =>
          [...new Set([...toLines(readOptions[list]), ...parts[list]])].map((selector) => {
            const name = partName(selector) ?? selector;
            return (
              <li
                key={list + selector}
                className="flex max-w-full items-center gap-1.5 rounded-full border bg-surface pl-3"
              >
                <Icon className="text-muted" />
                <span className="truncate">
                  <span className="text-muted">{label}</span> {name}
                </span>
                <IconButton
                  label={`Stop ${label.toLowerCase()} ${name}`}
                  icon={<X />}
                  className="size-7 rounded-full"
                  onClick={() => drop(list, selector)}
                />
              </li>
            );
          }),
        )}
      </ul>
      {failure && (
        <Notice tone="bad" title="This source could not be read">
          {failure}
        </Notice>
      )}
      {result?.document.unfound_parts?.map((name) => (
        <Notice key={name} tone="warn">
          The part “{name}”, which is to be ignored, is no longer on the page. Nothing is ignored in its place.
        </Notice>
      ))}
      {result && !running && madeFrom !== current && (
        <Notice tone="warn">The settings have changed since this preview was made.</Notice>
      )}
      {result && (
        <div aria-busy={running} inert={running} className={cn("flex flex-col gap-3", running && "opacity-50")}>
          {getValues("origin") === "url" && <Alternates result={result} onWatch={watchInstead} />}
          <PreviewPanes result={result} onChoose={choose} />
        </div>
      )}
      {running && !result && (
        <Card>
          <Loading>{progress ?? "Reading the source…"}</Loading>
        </Card>
      )}
    </Section>
  );
}
