import { cn } from "@/lib/cn";

/** Someone's initials. Their name always stands beside it. */
export function Avatar({ name, className }: { name: string; className?: string }) {
  const words = name.split("@")[0]?.match(/\p{L}[\p{L}\p{M}]*/gu) ?? [];
  const initials = [words[0], words.slice(1).at(-1)].map((word) => word?.match(/^./u)?.[0] ?? "").join("");
  return (
    <span
      aria-hidden
      data-initials={initials}
      className={cn(
        "inline-flex size-6 shrink-0 items-center justify-center rounded-full bg-accent-soft text-[0.625rem] font-semibold text-accent uppercase before:content-[attr(data-initials)]",
        className,
      )}
    />
  );
}
