import { useNavigate } from "react-router";
import { answer, api, byId } from "@/api/client";
import { useApiForm } from "@/components/form/use-api-form";
import { expectWholeDate } from "@/components/form/whole-date";
import { Page } from "@/components/page";
import { useMe } from "@/features/accounts";
import { changedOnly } from "@/lib/changed-only";
import { useCatalogue } from "../../catalogue/queries";
import { useMatter } from "../queries";
import { MatterForm } from "./matter-form";
import { bodyOf, expectWholeNumbers, valuesOf } from "./values";

export function Component() {
  const me = useMe();
  const matter = useMatter();
  const navigate = useNavigate();
  const { matter_types } = useCatalogue();
  const home = `/matters/${matter.id}`;
  const form = useApiForm({
    values: valuesOf(matter),
    version: matter.version,
    submit: (values, base) => {
      expectWholeDate("due_date");
      expectWholeNumbers(values, base.values);
      const [before, after] = [bodyOf(base.values, matter_types, me.id), bodyOf(values, matter_types, me.id)];
      const fields = changedOnly(before.fields ?? {}, after.fields ?? {}) as Record<string, string>;
      const body = { ...changedOnly(before, after), fields, version: base.version };
      return answer(api.PATCH("/matters/{id}", { ...byId(matter.id), body }));
    },
    onDone: () => navigate(home, { replace: true }),
  });
  return (
    <Page
      title={`Edit ${matter.reference}`}
      crumbs={[
        { label: "Matters", to: "/matters" },
        { label: matter.title, to: home },
      ]}
    >
      <MatterForm form={form} matter={matter} back={home} />
    </Page>
  );
}
