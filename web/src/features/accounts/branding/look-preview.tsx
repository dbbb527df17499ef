import { useWatch } from "react-hook-form";
import { Logo } from "@/components/logo";
import { OwnLogo } from "./brand-mark";
import { parseColour, SCHEMES, shades, type Scheme } from "./palette";
import type { Values } from "./values";

/** The form's values as people will see them, in light and in dark. */
export function LookPreview() {
  const values = useWatch<Values>();
  const primary = parseColour(values.primary_colour);
  const adjusted = primary !== undefined && shades(primary, "light").accent !== primary;
  return (
    <figure className="flex flex-col gap-2">
      <figcaption className="font-medium">Preview</figcaption>
      <div className="grid gap-3 sm:grid-cols-2">
        <Sample scheme="light" values={values} />
        <Sample scheme="dark" values={values} />
      </div>
      {adjusted && (
        <p className="text-[0.8125rem] text-muted">
          Text in this colour would be hard to read on white, so a darker shade of it is used.
        </p>
      )}
    </figure>
  );
}

function Sample({ scheme, values }: { scheme: Scheme; values: Partial<Values> }) {
  const { surface, hover, ink, onAccent, accent: usual } = SCHEMES[scheme];
  const { accent, soft } = shades(parseColour(values.primary_colour) ?? usual, scheme);
  const { name = "", logo = "", favicon = "" } = values;
  return (
    <div className="min-w-0 overflow-clip rounded-lg border" style={{ background: surface, color: ink }}>
      <div className="flex items-center gap-2 px-3 py-1.5 text-xs" style={{ background: hover }}>
        <img src={favicon === "" ? "/logo.svg" : favicon} alt="" className="size-4 object-contain" />
        <span className="truncate">Sign in · {name}</span>
      </div>
      <div className="h-1" style={{ background: parseColour(values.accent_colour) }} />
      <div className="flex flex-col items-start gap-3 p-4">
        <div className="flex min-h-10 items-center">
          {logo ? <OwnLogo src={logo} name={name} /> : <Logo name={name} />}
        </div>
        <div className="flex flex-wrap items-center gap-3">
          <span className="rounded-md px-3 py-1.5 font-medium" style={{ background: accent, color: onAccent }}>
            A button
          </span>
          <span className="underline" style={{ color: accent }}>
            A link
          </span>
          <span className="rounded-full px-2 py-0.5 text-xs font-medium" style={{ background: soft, color: accent }}>
            A label
          </span>
        </div>
      </div>
    </div>
  );
}
