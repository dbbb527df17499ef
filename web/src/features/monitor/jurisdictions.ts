import type { Jurisdiction } from "@/api/types";
import type { Option } from "@/components/select";

export interface Branch {
  jurisdiction: Jurisdiction;
  /** Names from the root down to this one. */
  path: string[];
  children: Branch[];
}

export function growTree(all: Jurisdiction[], parentId: string | null = null, above: string[] = []): Branch[] {
  return all
    .filter(({ parent_id }) => (parent_id ?? null) === parentId)
    .sort((a, b) => a.name.localeCompare(b.name))
    .map((jurisdiction) => {
      const path = [...above, jurisdiction.name];
      return { jurisdiction, path, children: growTree(all, jurisdiction.id, path) };
    });
}

export const flatten = (branches: Branch[]): Branch[] =>
  branches.flatMap((branch) => [branch, ...flatten(branch.children)]);

export const pathText = (path: string[]) => path.join(" › ");

/** Jurisdictions for a menu, in the order of the tree. */
export const jurisdictionOptions = (all: Jurisdiction[]): Option[] =>
  flatten(growTree(all)).map(({ jurisdiction, path }) => ({ value: jurisdiction.id, label: pathText(path) }));
