import { useController, useWatch } from "react-hook-form";
import { FieldGroup } from "@/components/form/field";
import { Checkbox } from "@/components/toggles";
import { distinctName, useColleagues, useMe } from "@/features/accounts";
import { Field, type Values } from "./values";

export function AccessFields() {
  const me = useMe();
  const people = useColleagues();
  const [restricted, assignee] = useWatch<Values, ["restricted", "assignee_id"]>({
    name: ["restricted", "assignee_id"],
  });
  const { field } = useController<Values, "restricted_to">({ name: "restricted_to" });
  return (
    <>
      <Field.Check
        name="restricted"
        label="Restrict it to named people"
        hint="It is then absent from everyone else’s lists, search and reports. That goes for owners and admins too, though the audit trail and the organisation’s export still show it."
      />
      {restricted && (
        <FieldGroup name="restricted_to" label="Who may see it">
          <div className="relative grid max-h-64 gap-x-4 overflow-y-auto sm:grid-cols-2">
            {people.map((person) => {
              const always = person.id === me.id ? " (you)" : person.id === assignee ? " (assignee)" : "";
              return (
                <Checkbox
                  key={person.id}
                  label={distinctName(person, people) + always}
                  checked={Boolean(always) || field.value.includes(person.id)}
                  disabled={Boolean(always)}
                  onChange={(named) =>
                    field.onChange(named ? [...field.value, person.id] : field.value.filter((id) => id !== person.id))
                  }
                />
              );
            })}
          </div>
        </FieldGroup>
      )}
    </>
  );
}
