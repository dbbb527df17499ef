import { Menu as MenuIcon, MessageSquareQuote, X } from "lucide-react";
import { Suspense, useState } from "react";
import { Link, Navigate, Outlet, useLocation, useNavigation } from "react-router";
import { IconButton } from "@/components/button";
import { Launcher } from "@/components/launcher";
import { Loading } from "@/components/states";
import { AccountMenu, BrandMark, useBrand, useLeaveWhenSignedOut, useMe, WorkspaceMenu } from "@/features/accounts";
import { AssistantPanel, SearchLauncher } from "@/features/assistant";
import { cn } from "@/lib/cn";
import { Navigation } from "./navigation";

/** What surrounds every signed-in screen: a sidebar, which on a phone folds into a bar. */
export function Shell() {
  useLeaveWhenSignedOut();
  const me = useMe();
  const brand = useBrand(me.organisation.id);
  const { key } = useLocation();
  const navigating = useNavigation().state !== "idle";
  // Remembering where it was opened closes the menu on any navigation.
  const [openedAt, setOpenedAt] = useState<string>();
  const open = openedAt === key;
  // Undefined until the panel is first wanted, which is when its script is fetched.
  const [asking, setAsking] = useState<boolean>();
  if (me.sign_in.must_set_up_totp) return <Navigate to="/two-step" replace />;

  return (
    <div className={cn("min-h-dvh md:pl-56", asking && "max-sm:*:not-[aside]:invisible min-[80rem]:pr-96")}>
      <a href="#main" className="fixed top-2 left-2 z-50 rounded-md border bg-surface px-3 py-2 not-focus:sr-only">
        Skip to the content
      </a>
      {navigating && <div aria-busy className="fixed inset-x-0 top-0 z-50 h-0.5 animate-pulse bg-accent" />}
      <header className="sticky top-0 left-0 z-30 flex flex-col border-b bg-sunken md:fixed md:h-dvh md:w-56 md:border-r md:border-b-0">
        <div className="absolute inset-x-0 top-0 h-1 bg-brand" />
        <div className="flex h-13 shrink-0 items-center justify-between px-4 md:h-16">
          <Link to="/" className="rounded-md">
            {/* The account menu already has the organisation's name. */}
            <BrandMark brand={brand && !brand.logo_url ? null : brand} />
          </Link>
          <IconButton
            label="Assistant"
            icon={<MessageSquareQuote />}
            className="ml-auto md:hidden"
            onClick={() => setAsking(!asking)}
          />
          <IconButton
            label="Menu"
            icon={open ? <X /> : <MenuIcon />}
            aria-expanded={open}
            className="md:hidden"
            onClick={() => setOpenedAt(open ? undefined : key)}
          />
        </div>
        <div
          className={cn(
            "flex-1 flex-col justify-between gap-4 overflow-y-auto p-2.5 pt-1 md:flex",
            open ? "flex" : "hidden",
          )}
        >
          <div className="flex flex-col gap-2">
            <WorkspaceMenu />
            <SearchLauncher />
            <div className="hidden flex-col md:flex">
              <Launcher letter="J" aria-expanded={Boolean(asking)} onLaunch={() => setAsking(!asking)}>
                <MessageSquareQuote />
                Assistant
              </Launcher>
            </div>
            <Navigation />
          </div>
          <AccountMenu />
        </div>
      </header>
      <main id="main" tabIndex={-1} data-narrowed={asking || undefined} className="outline-none">
        <Suspense fallback={<Loading />}>
          <Outlet />
        </Suspense>
      </main>
      <Suspense>{asking !== undefined && <AssistantPanel open={asking} onClose={() => setAsking(false)} />}</Suspense>
    </div>
  );
}
