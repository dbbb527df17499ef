import { useState } from "react";
import { Navigate, useNavigate } from "react-router";
import { EntryFrame } from "../branding/entry-frame";
import { useLeaveWhenSignedOut, useMe } from "../me";
import { AccountMenu } from "../menus/account-menu";
import { SetUp } from "./set-up";

/** All that someone sees of an organisation that requires two-step sign-in, until they have it. */
export function Component() {
  useLeaveWhenSignedOut();
  const { organisation, sign_in } = useMe();
  const navigate = useNavigate();
  // As it was on arrival: the recovery codes are still to be shown when it turns false.
  const [owed] = useState(sign_in.must_set_up_totp);
  if (!owed) return <Navigate to="/" replace />;
  return (
    <EntryFrame
      title="Set up two-step sign-in"
      about={`${organisation.name} asks for a code from your phone as well as your password.`}
      tenant={organisation.id}
    >
      <SetUp onDone={() => void navigate("/", { replace: true })} />
      <div className="-mx-2 -mb-3 flex flex-col border-t pt-3">
        <AccountMenu />
      </div>
    </EntryFrame>
  );
}
