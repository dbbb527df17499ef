import { Layers, Shield, ShieldOff } from "lucide-react";
import { useState } from "react";
import { Outlet } from "react-router";
import { answer, api } from "@/api/client";
import { ConfirmDialog } from "@/components/form/form-dialog";
import { MenuItem, MoreMenu } from "@/components/menu";
import { Page, Tabs } from "@/components/page";
import { useUrlState } from "@/lib/url-state";
import { useCan, useMe } from "../me";
import { InviteButton, InviteDialog } from "./invite-dialog";
import { WorkspaceDialog } from "./workspace-dialog";

const TABS = [
  { label: "Members", to: "/settings/people" },
  { label: "Invitations", to: "/settings/people/invitations" },
];

export function Component() {
  const { organisation, sign_in } = useMe();
  const administers = useCan("members:write");
  const rule = sign_in.organisation_requires_totp ? " Two-step sign-in is required." : "";
  return (
    <Page title="People" about={`Who is in ${organisation.name}.${rule}`} actions={administers && <Actions />}>
      {administers && <Tabs label="People" tabs={TABS} />}
      <Outlet />
    </Page>
  );
}

function Actions() {
  const required = useMe().sign_in.organisation_requires_totp;
  const [dialog, setDialog] = useState<"policy" | "workspace">();
  const [inviting, setInviting] = useUrlState("invite");
  const close = () => setDialog(undefined);
  const policy = required ? "Stop requiring two-step sign-in" : "Require two-step sign-in";
  return (
    <>
      <InviteButton />
      <MoreMenu label="More for everyone">
        <MenuItem icon={required ? ShieldOff : Shield} onSelect={() => setDialog("policy")}>
          {policy}
        </MenuItem>
        <MenuItem icon={Layers} onSelect={() => setDialog("workspace")}>
          Add a separate workspace
        </MenuItem>
      </MoreMenu>
      {inviting && <InviteDialog onClose={() => setInviting("")} />}
      {dialog === "workspace" && <WorkspaceDialog onClose={close} />}
      {dialog === "policy" && (
        <ConfirmDialog
          title={`${policy}?`}
          about={
            required
              ? "Those who have it keep it, and can turn it off."
              : "Everyone who uses a password, you too, must set it up before they can do anything else here."
          }
          submit={required ? "Stop requiring it" : "Require it"}
          onConfirm={() => answer(api.PUT("/sign-in-policy", { body: { requires_totp: !required } }))}
          onClose={close}
        />
      )}
    </>
  );
}
