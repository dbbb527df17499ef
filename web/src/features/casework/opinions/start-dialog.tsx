import { useQuery } from "@tanstack/react-query";
import { useNavigate } from "react-router";
import { answer, api, byId } from "@/api/client";
import { allPages } from "@/api/paging";
import { fieldsOf } from "@/components/form/fields";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import { formatDate } from "@/lib/format";
import { templatesQuery } from "./queries";

const BLANK = { title: "", template_id: "", review_id: "" };
const Field = fieldsOf<typeof BLANK>();

export function StartDialog({ matterId: id, onClose }: { matterId: string; onClose: () => void }) {
  const navigate = useNavigate();
  const { data: reviews } = useQuery({
    queryKey: ["matters", id, "reviews", "all"],
    queryFn: () =>
      allPages((cursor) => answer(api.GET("/matters/{id}/reviews", { params: { path: { id }, query: { cursor } } }))),
  });
  const form = useApiForm({
    values: BLANK,
    submit: ({ title, template_id, review_id }) => {
      const body = { title: title.trim() || null, template_id: template_id || null, review_id: review_id || null };
      return answer(api.POST("/matters/{id}/opinions", { ...byId(id), body }));
    },
    onDone: (opinion) => navigate(`/opinions/${opinion.id}`),
  });
  const others = (reviews ?? []).map((it) => ({ value: it.id, label: `${it.title}, ${formatDate(it.created_at)}` }));
  return (
    <FormDialog
      title="Start an opinion"
      about="The draft cites what the documents say, and marks what is not known as a gap."
      form={form}
      submit="Draft the opinion"
      onClose={onClose}
    >
      <Field.Text name="title" label="Title" optional hint="The template’s name, unless you give one." />
      <TemplateField usual="The best fit for this client and type of matter" />
      <Field.Select
        name="review_id"
        label="Review"
        hint={reviews?.length === 0 ? "Its findings will be gaps for you to fill." : "The draft draws on its findings."}
        options={[{ value: "", label: reviews?.length === 0 ? "This matter has none" : "The newest" }, ...others]}
      />
    </FormDialog>
  );
}

/** `usual` labels the choice that is left to the server. */
export function TemplateField({ usual }: { usual: string }) {
  const { data: templates = [] } = useQuery(templatesQuery);
  const options = templates.map(({ id, name, starter }) => ({
    value: id,
    label: starter ? `${name} (starter)` : name,
  }));
  return <Field.Select name="template_id" label="Template" options={[{ value: "", label: usual }, ...options]} />;
}
