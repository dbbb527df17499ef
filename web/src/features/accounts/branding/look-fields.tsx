import { ImagePlus } from "lucide-react";
import { useController, useFormContext } from "react-hook-form";
import { Button } from "@/components/button";
import { FieldFrame, type FieldProps } from "@/components/form/field";
import { parseColour, SCHEMES } from "./palette";
import { toPng } from "./to-png";
import type { Values } from "./values";

export function PictureField(frame: FieldProps<"logo" | "favicon">) {
  const { field } = useController<Values>({ name: frame.name });
  const { setError, clearErrors } = useFormContext<Values>();

  async function choose(file: File) {
    try {
      field.onChange(await toPng(file, frame.name));
      clearErrors(frame.name);
    } catch {
      setError(frame.name, { message: "This is not a picture that can be shown. Choose a PNG, JPEG or SVG." });
    }
  }

  return (
    <FieldFrame {...frame} optional>
      {(control) => (
        <div className="flex items-center gap-2">
          <div className="relative flex h-14 min-w-0 flex-1 items-center gap-3 rounded-lg border border-dashed border-edge px-3 outline-accent hover:bg-sunken/60 has-focus-visible:outline-2 has-aria-invalid:border-bad">
            {field.value ? (
              <img src={field.value} alt="" className="h-9 min-w-0 rounded-sm bg-paper object-contain p-0.5" />
            ) : (
              <>
                <ImagePlus className="text-muted" />
                <span className="text-muted">Choose a picture</span>
              </>
            )}
            <input
              type="file"
              accept="image/*"
              className="absolute inset-0 size-full cursor-pointer opacity-0"
              {...control}
              onChange={({ target }) => {
                if (target.files?.[0]) void choose(target.files[0]);
                target.value = "";
              }}
            />
          </div>
          {field.value && (
            <Button variant="ghost" aria-label={`Remove the ${frame.name}`} onClick={() => field.onChange("")}>
              Remove
            </Button>
          )}
        </div>
      )}
    </FieldFrame>
  );
}

export function ColourField(frame: FieldProps<"primary_colour" | "accent_colour">) {
  const { field } = useController<Values>({ name: frame.name });
  return (
    <FieldFrame {...frame} optional>
      {(control) => (
        <div className="flex gap-2">
          <input
            type="color"
            aria-label={`Pick the ${frame.label.toLowerCase()}`}
            className="h-9 w-11 shrink-0 cursor-pointer rounded-md border border-edge bg-surface p-1"
            value={parseColour(field.value) ?? SCHEMES.light.accent}
            onChange={field.onChange}
          />
          <input className="control font-mono" autoComplete="off" placeholder="#rrggbb" {...control} {...field} />
        </div>
      )}
    </FieldFrame>
  );
}
