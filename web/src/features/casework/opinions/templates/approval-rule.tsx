import { useQuery } from "@tanstack/react-query";
import { answer, api } from "@/api/client";
import { Card } from "@/components/card";
import { Section } from "@/components/page";
import { Loaded } from "@/components/states";
import { Checkbox } from "@/components/toggles";
import { useAction } from "@/lib/use-action";

export function ApprovalRule() {
  const settings = useQuery({ queryKey: ["opinion-settings"], queryFn: () => answer(api.GET("/opinion-settings")) });
  const save = useAction(
    (second_person_approves: boolean) => answer(api.PUT("/opinion-settings", { body: { second_person_approves } })),
    "The approval rule was saved.",
  );
  return (
    <Section title="Approval" about="This holds for the whole organisation.">
      <Loaded query={settings}>
        {({ second_person_approves }) => (
          <Card className="px-4 py-3">
            <Checkbox
              label="A second person must approve each opinion"
              checked={save.isPending ? save.variables : second_person_approves}
              onChange={save.mutate}
            />
            <p className="pl-6 text-[0.8125rem] text-muted">
              Only managers approve. While this is on, nobody can approve an opinion that they wrote in.
            </p>
          </Card>
        )}
      </Loaded>
    </Section>
  );
}
