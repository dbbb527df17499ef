import { lazy, Suspense, useState } from "react";
import { Button } from "@/components/button";
import { Notice } from "@/components/notice";
import { useCan } from "@/features/accounts";
import type { KeyColumnsProps } from "./key-columns-dialog";
import { describeKey } from "./words";

const KeyColumnsDialog = lazy(() => import("./key-columns-dialog"));

/** Says what tells a register's rows apart, and lets an editor correct it. */
export function KeyColumns(props: KeyColumnsProps) {
  const { register } = props;
  const [editing, setEditing] = useState(false);
  const correct = useCan("sources:write") && (
    <Button size="small" onClick={() => setEditing(true)}>
      Choose the columns
    </Button>
  );
  return (
    <>
      <Notice tone={register.key_columns.length > 0 ? "neutral" : "warn"} action={correct}>
        {describeKey(register)}
      </Notice>
      <Suspense>{editing && <KeyColumnsDialog {...props} onClose={() => setEditing(false)} />}</Suspense>
    </>
  );
}
