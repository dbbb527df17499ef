import type { PreviewResult } from "@/api/types";
import { Notice } from "@/components/notice";
import { describeKey } from "../units/words";

const REPORTED: Record<PreviewResult["nature"], string> = {
  provision: "A change will be cited by its provision.",
  entry: "You will be told of each new entry.",
  row: "You will be told which rows are listed, delisted or amended.",
  passage: "Any change of wording will be reported.",
};

/** What kind of document this is, and so how its changes will be told. */
export function Recognised({ result: { recognised, nature, registers } }: { result: PreviewResult }) {
  const only = nature === "row" && registers.length === 1 ? registers[0] : undefined;
  return (
    <Notice tone={nature === "passage" ? "neutral" : "good"} title={recognised}>
      {REPORTED[nature]} {only && describeKey(only)}
    </Notice>
  );
}
