// The page as one HTML document, with open shadow roots and same-origin frames written into it, and no scripts.
(limit) => {
  // Nothing loads or runs in a document that has no window.
  const inert = document.implementation.createHTMLDocument("");
  const LEFT_OUT = "script, noscript, meta[charset], meta[http-equiv]:not([http-equiv=refresh i])";

  const childrenOf = (element) => {
    const slotted = element.localName === "slot" && element.assignedNodes ? element.assignedNodes() : [];
    return slotted.length > 0 ? slotted : (element.shadowRoot ?? element).childNodes;
  };
  // A frame that holds a file or an error, or has not loaded, stays a frame, to be fetched as another origin's is.
  const showsPage = (frame) => {
    const inner = frame.contentDocument;
    if (!inner?.body || frame.getClientRects().length === 0 || inner.contentType === "application/pdf") return false;
    if (inner.URL === "about:blank") return inner.body.hasChildNodes();
    return !(inner.defaultView.performance.getEntriesByType("navigation")[0]?.responseStatus >= 400);
  };
  // Outside a frameset, a parser drops a `<frame>`.
  const RENAMED = { frameset: "div", frame: "iframe" };
  const copyInto = (parent, node) => {
    if (node.nodeType === Node.TEXT_NODE || node.nodeType === Node.CDATA_SECTION_NODE) return parent.append(node.data);
    if (node.nodeType !== Node.ELEMENT_NODE || node.matches(LEFT_OUT)) return;
    const framed = showsPage(node);
    const renamed = framed ? "div" : RENAMED[node.localName];
    const copy = renamed ? inert.createElement(renamed) : inert.importNode(node, false);
    for (const name of renamed ? ["id", "class"] : []) {
      if (node.hasAttribute(name)) copy.setAttribute(name, node.getAttribute(name));
    }
    const isMoved = renamed || node.ownerDocument !== document;
    if (!framed && isMoved && node.matches("frame[src], iframe[src], embed[src]")) copy.setAttribute("src", node.src);
    if (node.matches("input[type=password], [data-lwd-typed]")) copy.removeAttribute("value");
    if (node.ownerDocument !== document && node.matches("a[href]")) copy.setAttribute("href", node.href);
    parent.append(copy);
    if (node.hasAttribute("data-lwd-typed")) return;
    for (const child of framed ? node.contentDocument.body.childNodes : childrenOf(node)) copyInto(copy, child);
  };

  const holder = inert.createElement("div");
  copyInto(holder, document.documentElement);
  const charset = inert.createElement("meta");
  charset.setAttribute("charset", "utf-8");
  holder.querySelector("head")?.prepend(charset);
  const html = `<!DOCTYPE html>\n${holder.innerHTML}`;
  return { url: location.href, html: html.length > limit ? null : html.toWellFormed() };
}
