import { Section } from "@/components/page";
import { Notes } from "./notes";

export function Component() {
  return (
    <Section title="Internal notes" about="They are in no report, and no guest sees them." className="max-w-3xl">
      <Notes />
    </Section>
  );
}
