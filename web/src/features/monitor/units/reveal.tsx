import { ChevronDown } from "lucide-react";
import type { ReactNode } from "react";
import { cn } from "@/lib/cn";

interface Props {
  open: boolean;
  onChange: (open: boolean) => void;
  children: ReactNode;
}

/** Like `Disclosure`, for something that must not be loaded until it is asked for. */
export function Reveal({ open, onChange, children }: Props) {
  return (
    <button
      type="button"
      aria-expanded={open}
      className="flex w-fit items-center gap-1 rounded-sm py-0.5 text-[0.8125rem] font-medium text-muted hover:text-ink"
      onClick={() => onChange(!open)}
    >
      <ChevronDown className={cn(open && "rotate-180")} />
      {children}
    </button>
  );
}
