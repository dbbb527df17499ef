type Rgb = number[];

/** The values of `styles.css` that an organisation's colours stand on or beside, and the product's own accent. */
export const SCHEMES = {
  light: { surface: "#ffffff", hover: "#e9ebef", ink: "#191c24", onAccent: "#ffffff", accent: "#2f4bb5" },
  dark: { surface: "#181a1f", hover: "#292c35", ink: "#e9ebf0", onAccent: "#10142a", accent: "#9db0ff" },
};

export type Scheme = keyof typeof SCHEMES;

/** WCAG asks for 4.5. The rest is room for a button that is paler under the pointer. */
const LEAST_CONTRAST = 5;
const TINT = 0.09;

/** `#rrggbb`, from that or `#rgb`, with or without the sign. */
export function parseColour(text: string | null | undefined): string | undefined {
  const digits = /^#?([\da-f]{3}|[\da-f]{6})$/i.exec(text?.trim() ?? "")?.[1]?.toLowerCase();
  return digits && `#${digits.length === 3 ? digits.replace(/./g, "$&$&") : digits}`;
}

const rgb = (colour: string): Rgb => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
const hex = (colour: Rgb) => `#${colour.map((part) => part.toString(16).padStart(2, "0")).join("")}`;
const mix = (from: Rgb, to: Rgb, share: number) =>
  from.map((part, index) => Math.round(part + ((to[index] ?? 0) - part) * share));

function luminance(colour: Rgb) {
  const linear = (part: number) => (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4);
  const [red = 0, green = 0, blue = 0] = colour.map((part) => linear(part / 255));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

function contrast(one: Rgb, other: Rgb) {
  const ratio = (luminance(one) + 0.05) / (luminance(other) + 0.05);
  return Math.max(ratio, 1 / ratio);
}

/** The colour, darkened or lightened no more than text needs on every background, and a tint to put behind it. */
export function shades(colour: string, scheme: Scheme) {
  const { surface, hover } = SCHEMES[scheme];
  const pole = rgb(scheme === "light" ? "#000000" : "#ffffff");
  let accent = rgb(colour);
  for (let step = 1; step <= 50 && contrast(accent, rgb(hover)) < LEAST_CONTRAST; step++) {
    accent = mix(rgb(colour), pole, step / 50);
  }
  return { accent: hex(accent), soft: hex(mix(rgb(surface), accent, TINT)) };
}

/** The variables of `styles.css` that an organisation's two colours replace. */
export function colourVariables(primary?: string | null, second?: string | null): Record<string, string> {
  const variables: Record<string, string> = second ? { "--color-brand": second } : {};
  if (!primary) return variables;
  const [light, dark] = [shades(primary, "light"), shades(primary, "dark")];
  return {
    ...variables,
    "--color-accent": `light-dark(${light.accent}, ${dark.accent})`,
    "--color-accent-soft": `light-dark(${light.soft}, ${dark.soft})`,
  };
}
