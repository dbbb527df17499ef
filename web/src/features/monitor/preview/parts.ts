/** The name of a part that was chosen by clicking, which is stored as `part:Name|element|fingerprint`. */
export const partName = (entry: string) => /^part:(.*)\|[^|]*\|[0-9a-f]+$/.exec(entry)?.[1];

export const isPart = (entry: string) => partName(entry) !== undefined;
