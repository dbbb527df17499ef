// Each word that the screenshot will show, with its box, in the order of the snapshot. The answer is a list of `Word`.
({ pattern, width, height, most }) => {
  scrollTo({ left: 0, top: 0, behavior: "instant" });
  const words = [];
  const cut = new RegExp(pattern, "gu");

  // `view` is where the node's document starts in the picture, and the part of the picture that shows it.
  const add = (node, view) => {
    const range = node.ownerDocument.createRange();
    range.selectNodeContents(node);
    const whole = range.getBoundingClientRect();
    if (whole.width === 0 || whole.top + view.y > view.bottom) return;
    for (const { 0: word, index } of node.data.matchAll(cut)) {
      range.setStart(node, index);
      range.setEnd(node, index + word.length);
      const box = range.getClientRects()[0];
      if (!box || words.length >= most) continue;
      const [x, y] = [box.left + view.x, box.top + view.y];
      if (x < view.left || x >= view.right || y + box.height <= view.top || y >= view.bottom) continue;
      words.push([word.slice(0, 100).toWellFormed(), ...[x, y, box.width, box.height].map(Math.round)]);
    }
  };
  const walk = (element, view) => {
    const inner = element.contentDocument?.body;
    if (inner) {
      const box = element.getBoundingClientRect();
      const [x, y] = [view.x + box.left + element.clientLeft, view.y + box.top + element.clientTop];
      const [right, bottom] = [Math.min(view.right, x + box.width), Math.min(view.bottom, y + box.height)];
      return walk(inner, { x, y, left: Math.max(view.left, x), top: Math.max(view.top, y), right, bottom });
    }
    const slotted = element.localName === "slot" && element.assignedNodes ? element.assignedNodes() : [];
    const isShown = () =>
      getComputedStyle(element).display === "contents" ||
      element.checkVisibility({ visibilityProperty: true, opacityProperty: true });
    for (const child of slotted.length > 0 ? slotted : (element.shadowRoot ?? element).childNodes) {
      if (child.nodeType === Node.ELEMENT_NODE) walk(child, view);
      else if (child.nodeType === Node.TEXT_NODE && child.data.trim() && isShown()) add(child, view);
    }
  };
  walk(document.documentElement, { x: 0, y: 0, left: 0, top: 0, right: width, bottom: height });
  return words;
}
