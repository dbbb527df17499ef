import { Eye, EyeOff, Maximize2 } from "lucide-react";
import type { Region } from "@/api/types";
import { Button, IconButton } from "@/components/button";
import { Select } from "@/components/select";

/** The reading option that a region goes into. */
export type RegionList = "select" | "remove";

interface Props {
  regions: Region[];
  chosen?: Region;
  onPick: (selector: string) => void;
  onChoose: (list: RegionList, region: Region) => void;
}

export function RegionBar({ regions, chosen, onPick, onChoose }: Props) {
  const parentOf = (region?: Region) => regions[region?.parent ?? -1];
  const depthOf = (region?: Region): number => (region ? depthOf(parentOf(region)) + 1 : -1);
  const parent = parentOf(chosen);
  const options = regions.map((region) => ({
    value: region.selector,
    label: "\u00a0\u00a0".repeat(depthOf(region)) + region.label,
  }));
  return (
    <div className="flex flex-wrap items-center gap-2 border-t bg-sunken/60 p-2.5">
      <Select
        aria-label="Part of the page"
        className="flex-1 basis-48"
        options={[{ value: "", label: "Click the text to choose a part" }, ...options]}
        value={chosen?.selector ?? ""}
        onChange={(event) => onPick(event.target.value)}
      />
      <IconButton
        label="Choose the part around this one"
        icon={<Maximize2 />}
        disabled={!parent}
        onClick={() => parent && onPick(parent.selector)}
      />
      <Button icon={<Eye />} disabled={!chosen} onClick={() => chosen && onChoose("select", chosen)}>
        Read only this
      </Button>
      <Button icon={<EyeOff />} disabled={!chosen} onClick={() => chosen && onChoose("remove", chosen)}>
        Ignore this
      </Button>
    </div>
  );
}
