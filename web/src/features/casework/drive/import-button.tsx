import { useQuery } from "@tanstack/react-query";
import { CloudDownload } from "lucide-react";
import { Link } from "react-router";
import { answer, api } from "@/api/client";
import type { Schemas } from "@/api/types";
import { Button } from "@/components/button";
import { Dialog } from "@/components/dialog";
import { Empty, Loaded } from "@/components/states";
import { useCan } from "@/features/accounts";
import { useUrlState } from "@/lib/url-state";
import { useAction } from "@/lib/use-action";
import { connectionQuery, useConnect } from "./connection";
import { Picker } from "./picker";

interface Props {
  matterId: string;
  onClose: () => void;
}

export function ImportButton({ matterId }: { matterId: string }) {
  // In the address, so that the dialog is open again on coming back from Google.
  const [from, setFrom] = useUrlState("import");
  return (
    <>
      <Button icon={<CloudDownload />} onClick={() => setFrom("drive")}>
        Google Drive
      </Button>
      {from === "drive" && <ImportDialog matterId={matterId} onClose={() => setFrom("")} />}
    </>
  );
}

function ImportDialog(props: Props) {
  const connection = useQuery(connectionQuery);
  return (
    <Dialog title="Import from Google Drive" wide onClose={props.onClose}>
      <Loaded query={connection}>{(data) => <NextStep connection={data} {...props} />}</Loaded>
    </Dialog>
  );
}

function NextStep({
  connection: { client_id, account },
  ...picker
}: Props & { connection: Schemas["DriveConnection"] }) {
  const canSetUp = useCan("settings:write");
  const connect = useConnect();
  const disconnect = useAction(() => answer(api.DELETE("/drive/connection")));
  if (!client_id) {
    const setUp = canSetUp && (
      <Button asChild variant="primary">
        <Link to="/settings/drive">Set it up</Link>
      </Button>
    );
    return (
      <Empty icon={CloudDownload} title="Google Drive is not set up" action={setUp}>
        An admin does that once for the organisation, under Settings.
      </Empty>
    );
  }
  if (!account) {
    const start = (
      <Button variant="primary" busy={connect.isPending} onClick={() => connect.mutate()}>
        Connect Google Drive
      </Button>
    );
    return (
      <Empty icon={CloudDownload} title="Connect your Drive" action={start}>
        Google will ask you to let this app read your files. Nothing in your Drive is changed, and colleagues see only
        what you import.
      </Empty>
    );
  }
  return (
    <>
      <div className="-mt-4 flex flex-wrap items-center gap-x-1 text-muted">
        <span className="mr-1 min-w-0">Connected as {account}</span>
        <Button size="small" variant="ghost" busy={connect.isPending} onClick={() => connect.mutate()}>
          Connect again
        </Button>
        <Button size="small" variant="ghost" busy={disconnect.isPending} onClick={() => disconnect.mutate()}>
          Disconnect
        </Button>
      </div>
      <Picker {...picker} />
    </>
  );
}
