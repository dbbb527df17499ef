import type { EndpointInput, EndpointView, ModelSettings, Provider } from "@/api/types";
import { fieldsOf } from "@/components/form/fields";

interface EndpointValues {
  /** Empty for no endpoint. */
  provider: Provider | "";
  url: string;
  model: string;
  api_key: string;
}

const endpointValues = (endpoint?: EndpointView | null): EndpointValues => ({
  provider: endpoint?.provider ?? "",
  url: endpoint?.url ?? "",
  model: endpoint?.model ?? "",
  api_key: "",
});

export const valuesOf = (settings: ModelSettings) => ({
  primary: endpointValues(settings.primary),
  fallback: endpointValues(settings.fallback),
  embedding: endpointValues(settings.embedding),
  pinned: settings.pinned,
  monthly_token_budget: String(settings.monthly_token_budget ?? ""),
});

export type ModelValues = ReturnType<typeof valuesOf>;
export const Field = fieldsOf<ModelValues>();

export function endpointOf({ provider, url, model, api_key }: EndpointValues): EndpointInput | null {
  return provider
    ? { provider, url: url.trim() || null, model: model.trim(), api_key: api_key.trim() || undefined }
    : null;
}

export function bodyOf({ primary, fallback, embedding, pinned, monthly_token_budget }: ModelValues) {
  return {
    primary: endpointOf(primary),
    fallback: primary.provider ? endpointOf(fallback) : null,
    embedding: endpointOf(embedding),
    pinned,
    monthly_token_budget: monthly_token_budget ? Number(monthly_token_budget.replace(/\D/g, "")) : null,
  };
}
