import type { ReactNode } from "react";
import { Card } from "@/components/card";
import { addressTenant } from "./address";
import { useBrand } from "./brand";
import { BrandMark } from "./brand-mark";

interface Props {
  title: string;
  about: ReactNode;
  footer?: ReactNode;
  /** The code or id of the organisation whose look to take. Without it, the address decides. */
  tenant?: string;
  children?: ReactNode;
}

/** The frame of the screens that come before signing in. */
export function EntryFrame({ title, about, footer, tenant, children }: Props) {
  const brand = useBrand(tenant ?? addressTenant());
  return (
    <main className="mx-auto flex min-h-dvh max-w-md flex-col items-center justify-center gap-6 px-4 py-10">
      <title>{`${title} · ${brand?.name ?? "LegalWatchDog"}`}</title>
      <BrandMark brand={brand} />
      <Card className="relative flex w-full flex-col gap-5 rounded-xl p-6 sm:p-8">
        <div className="absolute inset-x-0 top-0 h-1 bg-brand" />
        <div>
          <h1 className="text-xl font-semibold tracking-tight">{title}</h1>
          <p className="mt-1 text-muted">{about}</p>
        </div>
        {children}
      </Card>
      {footer && <p className="px-4 text-center text-[0.8125rem] text-muted">{footer}</p>}
      {brand?.contact_email && (
        <p className="px-4 text-center text-[0.8125rem] text-muted">
          For help, write to{" "}
          <a className="link" href={`mailto:${encodeURIComponent(brand.contact_email).replace("%40", "@")}`}>
            {brand.contact_email}
          </a>
          .
        </p>
      )}
    </main>
  );
}
