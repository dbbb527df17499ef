import { Slot } from "radix-ui";
import { Suspense, useState, type ComponentType, type ReactNode } from "react";

/** A menu whose script is fetched when it is first opened, which keeps that weight out of the shell. */
export function LateMenu({
  menu: Menu,
  children,
}: {
  menu: ComponentType<{ trigger: ReactNode }>;
  children: ReactNode;
}) {
  const [wanted, setWanted] = useState(false);
  const closed = (
    <Slot.Root aria-haspopup="menu" onClick={() => setWanted(true)}>
      {children}
    </Slot.Root>
  );
  return <Suspense fallback={closed}>{wanted ? <Menu trigger={children} /> : closed}</Suspense>;
}
