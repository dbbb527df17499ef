import { LogOut } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "@/components/button";
import { BrandMark, useBrand } from "@/features/accounts";
import type { Entrance } from "./landing";

interface Props {
  place: Entrance["place"];
  of: { title: string; organisation_id: string; organisation_name: string; email: string };
  /** A line above the title. */
  lead: ReactNode;
  onLeave: () => void;
  children: ReactNode;
}

/** What surrounds a guest's page, in the organisation's look. */
export function GuestFrame({ place, of, lead, onLeave, children }: Props) {
  const { title, organisation_id, organisation_name, email } = of;
  const brand = useBrand(organisation_id);
  return (
    <>
      <title>{`${title} · ${organisation_name}`}</title>
      <header className="border-b bg-surface">
        <div className="h-1 bg-brand" />
        <div className="mx-auto flex min-h-14 max-w-3xl items-center justify-between gap-4 px-4 py-2">
          <BrandMark brand={brand} />
          <Button variant="ghost" icon={<LogOut />} title="You will need a fresh link to come back" onClick={onLeave}>
            Sign out
          </Button>
        </div>
      </header>
      <main className="mx-auto flex max-w-3xl flex-col gap-6 px-4 py-6">
        <div className="space-y-1.5">
          <p className="flex items-center gap-2 text-muted">{lead}</p>
          <h1 dir="auto" className="text-xl font-semibold tracking-tight">
            {title}
          </h1>
        </div>
        {children}
      </main>
      <footer className="mx-auto max-w-3xl px-4 pb-8 text-[0.8125rem] text-muted">
        {organisation_name} shares this {place} with you as {email}.
        {brand?.contact_email && ` For help, write to ${brand.contact_email}.`}
      </footer>
    </>
  );
}
