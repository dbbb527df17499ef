export function Logo({ name = "LegalWatchDog" }: { name?: string }) {
  return (
    <span dir="auto" className="flex items-center gap-2 text-[0.9375rem] font-semibold tracking-tight">
      <img src="/logo.svg" alt="" className="size-7" />
      {name}
    </span>
  );
}
