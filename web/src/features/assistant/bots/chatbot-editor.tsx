import { Card } from "@/components/card";
import { fieldsOf } from "@/components/form/fields";
import { Section } from "@/components/page";
import { useBot } from "./context";
import { BasesField } from "./fields";
import { LiveForm } from "./live-form";
import { LookForm } from "./look-form";
import { Problems } from "./problems";
import type { Chatbot } from "./queries";
import { Trial } from "./trial";

const Field = fieldsOf<Chatbot>();

export function ChatbotEditor({ chatbot: { instructions, knowledge_base_ids } }: { chatbot: Chatbot }) {
  const { draft } = useBot();
  return (
    <div className="grid items-start gap-6 lg:grid-cols-2">
      <div className="flex min-w-0 flex-col gap-6">
        <Section title="Answers">
          <Card className="p-4 sm:p-5">
            <LiveForm
              values={{ instructions, knowledge_base_ids }}
              onChange={(values) => draft.edit(({ name, design }) => ({ name, design: { ...design, ...values } }))}
            >
              <BasesField />
              <Field.Area
                name="instructions"
                label="Instructions"
                optional
                hint="For the model: its tone, and what to leave alone. With no model, the best passages are quoted."
              />
            </LiveForm>
          </Card>
          <Problems />
        </Section>
        <Section title="Look">
          <Card className="p-4 sm:p-5">
            <LookForm />
          </Card>
        </Section>
      </div>
      <Section title="Try the draft" className="lg:sticky lg:top-4">
        <Card className="h-144">
          <Trial />
        </Card>
      </Section>
    </div>
  );
}
