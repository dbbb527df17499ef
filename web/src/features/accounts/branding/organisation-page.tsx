import { useSuspenseQuery } from "@tanstack/react-query";
import { toast } from "sonner";
import { answer, api } from "@/api/client";
import { Details } from "@/components/card";
import { FieldRow, Form, FormSection, Submit } from "@/components/form/form";
import { LeaveGuard } from "@/components/form/leave-guard";
import { useApiForm } from "@/components/form/use-api-form";
import { Notice } from "@/components/notice";
import { Page } from "@/components/page";
import { changedOnly } from "@/lib/changed-only";
import { formatNumber, timeZoneOptions } from "@/lib/format";
import { useCan } from "../me";
import { ColourField, PictureField } from "./look-fields";
import { LookPreview } from "./look-preview";
import { Field, valuesOf, type Settings } from "./values";

export function Component() {
  const { data: settings } = useSuspenseQuery({
    queryKey: ["organisation"],
    queryFn: () => answer(api.GET("/organisation")),
  });
  const mayEdit = useCan("settings:write");
  return (
    <Page title="Name and look" about="How your organisation appears on screens, in mail and in PDFs.">
      {mayEdit ? <SettingsForm settings={settings} /> : <Notice>Only owners and admins can change this.</Notice>}
    </Page>
  );
}

const limit = (most?: number | null) => (typeof most === "number" ? `Up to ${formatNumber(most)}` : "No limit");

function SettingsForm({ settings }: { settings: Settings }) {
  const form = useApiForm({
    values: valuesOf(settings),
    version: settings.version,
    submit: (values, base) =>
      answer(api.PATCH("/organisation", { body: { ...changedOnly(base.values, values), version: base.version } })),
    onDone: () => toast.success("Name and look saved."),
  });
  const { users, sources, documents_a_month } = settings.limits;

  return (
    <Form form={form} className="gap-8">
      <FormSection title="Name" about="The code gives your people a sign-in page with your look.">
        <Field.Text name="name" label="Organisation name" required="Enter a name." />
        <Field.Text
          name="code"
          label="Code"
          code
          hint={
            <>
              Letters, digits and hyphens. Links with an earlier code lose your look. Your sign-in page is{" "}
              <span className="wrap-anywhere text-ink select-all">
                {`${location.origin}/login?tenant=${settings.code ?? settings.id}`}
              </span>
            </>
          }
        />
      </FormSection>
      <FormSection title="Look" about="Whatever colours you choose, text stays readable in light and in dark.">
        <FieldRow>
          <PictureField name="logo" label="Logo" hint="PNG, JPEG or SVG. It is shown on white." />
          <PictureField name="favicon" label="Favicon" hint="The icon on the browser’s tab. Best square." />
        </FieldRow>
        <FieldRow>
          <ColourField name="primary_colour" label="Main colour" hint="For buttons and links." />
          <ColourField name="accent_colour" label="Second colour" hint="For the stripe at the top." />
        </FieldRow>
        <LookPreview />
      </FormSection>
      <FormSection title="Contact" about="For those who get your mail and reports.">
        <FieldRow>
          <Field.Text name="contact_email" label="Email" type="email" optional hint="Also on your sign-in page." />
          <Field.Text name="contact_phone" label="Phone" type="tel" optional />
        </FieldRow>
        <Field.Area name="contact_address" label="Postal address" optional />
      </FormSection>
      <FormSection title="Time" about="One clock for the whole team.">
        <Field.Select
          name="time_zone"
          label="Time zone"
          options={timeZoneOptions(settings.time_zone)}
          hint="It sets the times in mail, when digests are sent, when a due date ends, and the days in reports. Screens show times on each reader’s own clock, and each source’s schedule has its own zone."
        />
      </FormSection>
      <FormSection title="Limits" about="Set by whoever runs this service. Ask them if you need more.">
        <Details pairs={{ People: limit(users), Sources: limit(sources), "Files a month": limit(documents_a_month) }} />
      </FormSection>
      <Submit form={form} label="Save settings" layout="bar">
        <LeaveGuard />
      </Submit>
    </Form>
  );
}
