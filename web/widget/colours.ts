import type { Look } from "./api";

/** The luminance at which black and white have the same contrast, 4.58 to 1. */
const MIDDLE = 0.179;

function textOn(colour: string) {
  const linear = (at: number) => {
    const part = parseInt(colour.slice(at, at + 2), 16) / 255;
    return part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4;
  };
  return 0.2126 * linear(1) + 0.7152 * linear(3) + 0.0722 * linear(5) > MIDDLE ? "#000" : "#fff";
}

export function paint({ style }: HTMLElement, { colour, background }: Look) {
  const variables = { colour, "on-colour": textOn(colour), background, ink: textOn(background) };
  for (const [name, value] of Object.entries(variables)) style.setProperty(`--${name}`, value);
}
