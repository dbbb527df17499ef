const SVG = "http://www.w3.org/2000/svg";

const ICONS = {
  chat: "M4 4h16v12H9l-5 4z",
  close: "M6 6l12 12M18 6L6 18",
  plus: "M12 5v14M5 12h14",
  up: "M3 11h4v9H3zM7 11l4-8q3 0 3 3v4h7l-2 10H7",
  down: "M3 13h4V4H3zM7 13l4 8q3 0 3-3v-4h7L19 4H7",
};

/** A string among the children is always text. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string>,
  ...children: (Node | string | false)[]
) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children.filter((child) => child !== false));
  return made;
}

export function iconButton(icon: keyof typeof ICONS, label: string, onClick: () => void) {
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.setAttribute("aria-hidden", "true");
  svg.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", ICONS[icon]);
  const button = element("button", { type: "button", class: "icon", "aria-label": label, title: label }, svg);
  button.addEventListener("click", onClick);
  return button;
}
