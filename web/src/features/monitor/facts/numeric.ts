import type { Fact } from "@/api/types";

/** Whether a fact can be charted, or held against a threshold. */
export const isNumeric = ({ typed }: Fact) => ["money", "number", "percentage", "duration"].includes(typed.type);
