// One try at a step. The answer is an `Outcome`.
({ action, selector, value }) => {
  const matches = (root) => [
    ...root.querySelectorAll(selector),
    ...[...root.querySelectorAll("*")].flatMap((element) => {
      const inner = element.shadowRoot ?? element.contentDocument;
      return inner ? matches(inner) : [];
    }),
  ];
  let found;
  try {
    found = matches(document);
  } catch {
    return "invalid_selector";
  }
  if (found.length === 0) return "missing";

  const isShown = (element) => element.getClientRects().length > 0 && getComputedStyle(element).visibility !== "hidden";
  // A styled drop-down hides the real list, and still listens to it.
  const element = found.find(isShown) ?? (action === "choose" ? found[0] : null);
  if (!element) return "hidden";
  if (action === "wait_for") return "done";
  if (element.matches(":disabled")) return "disabled";

  const everywhere = { bubbles: true, cancelable: true, composed: true };
  if (action === "click") {
    element.scrollIntoView({ block: "center" });
    for (const type of ["pointerdown", "mousedown", "pointerup", "mouseup"]) {
      element.dispatchEvent(new PointerEvent(type, { ...everywhere, pointerType: "mouse", isPrimary: true }));
    }
    element.dispatchEvent(new PointerEvent("click", everywhere));
    return "done";
  }

  if (action === "choose") {
    if (element.localName !== "select") return "not_a_list";
    const plain = (text) => text.replace(/\s+/g, " ").trim().toLowerCase();
    const options = [...element.options];
    const option = options.find((o) => o.value === value) ?? options.find((o) => plain(o.label) === plain(value));
    if (!option) return "no_such_option";
    element.selectedIndex = option.index;
  } else if (element.matches("textarea, input:not([type=file], [type=checkbox], [type=radio], [type=submit])")) {
    element.focus();
    element.value = value;
  } else if (element.isContentEditable) {
    element.textContent = value;
  } else {
    return "not_a_field";
  }
  if (action === "fill") {
    // The screenshot and the snapshot are shown to people who may not know what was typed.
    element.style.setProperty("-webkit-text-security", "disc", "important");
    element.setAttribute("data-lwd-typed", "");
  }
  for (const type of ["input", "change"]) element.dispatchEvent(new Event(type, everywhere));
  return "done";
}
