// Enough about the page to tell whether it is still being built.
() => {
  const letters = (root) =>
    [...root.querySelectorAll("*")].reduce((sum, element) => {
      const inner = element.shadowRoot ?? element.contentDocument;
      const isCode = ["script", "style", "noscript"].includes(element.localName);
      const own = isCode ? [] : [...element.childNodes].filter((node) => node.nodeType === Node.TEXT_NODE);
      return sum + own.reduce((count, node) => count + node.data.trim().length, 0) + (inner ? letters(inner) : 0);
    }, 0);
  return { parsed: document.readyState !== "loading", letters: letters(document) };
}
