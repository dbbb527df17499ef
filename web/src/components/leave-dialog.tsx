import { Button } from "./button";
import { Dialog } from "./dialog";

export function LeaveDialog({ about, onStay, onLeave }: { about: string; onStay: () => void; onLeave: () => void }) {
  return (
    <Dialog title="Leave without saving?" about={about} onClose={onStay}>
      <div className="flex justify-end gap-2">
        <Button onClick={onStay}>Keep editing</Button>
        <Button variant="danger" onClick={onLeave}>
          Leave
        </Button>
      </div>
    </Dialog>
  );
}
