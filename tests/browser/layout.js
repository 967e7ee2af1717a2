// What a reader would see as wrong: text that is cut off, lies on other text, or is left in English.
(() => {
  const faults = [];
  const outside = (box, frame) => Math.max(frame.left - box.left, box.right - frame.right, frame.top - box.top, box.bottom - frame.bottom);
  const drawn = (node) => node.checkVisibility({ visibilityProperty: true, opacityProperty: true });

  function clipped(node, box) {
    for (let frame = node; frame?.closest(".kidou"); frame = frame.parentElement) {
      const { overflowX, overflowY } = getComputedStyle(frame);
      if (/auto|scroll/.test(overflowX + overflowY)) return false;
      const clips = overflowX !== "visible" || frame.matches(".kidou");
      if (clips && outside(box, frame.getBoundingClientRect()) > 2.5) return true;
    }
  }

  const texts = [];
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  for (let text; (text = walker.nextNode()); ) {
    const [node, words] = [text.parentElement, text.data.trim()];
    if (!words || !node.closest(".kidou") || node.closest("style, textarea")) continue;
    const japanese = node.closest(".kidou").lang === "ja" && !node.closest("pre, code, .k-code");
    if (japanese && /\b[a-z]{3,} [a-z]{2,}\b|^[A-Z]?[a-z]{5,}$/.test(words) && !/^(xselect|cleansis|Apophis)$/.test(words)) faults.push(`English: ${words}`);
    // A source's title gives way to the buttons by design, and a table scrolls under its head.
    if (!drawn(node) || node.closest("option, .k-origin > :last-child, tbody")) continue;
    const range = new Range();
    range.selectNodeContents(text);
    for (const box of range.getClientRects()) {
      if (clipped(node, box)) faults.push(`cut off: ${words}`);
      texts.push([box, words, text]);
    }
  }
  for (const [index, [a, words, text]] of texts.entries()) {
    for (const [b, others, other] of texts.slice(0, index)) {
      const [wide, high] = [Math.min(a.right, b.right) - Math.max(a.left, b.left), Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top)];
      if (text !== other && wide > 1 && high > 5) faults.push(`overlap: ${words} / ${others}`);
    }
  }
  for (const node of document.querySelectorAll("mjx-container[display], .jp-RenderedHTMLCommon:has(table), .jp-OutputArea-output, .jp-Notebook .cm-scroller")) {
    if (node.scrollWidth > node.clientWidth + 2) faults.push(`scrolls sideways: ${node.textContent.slice(0, 60)}`);
  }
  return [...new Set(faults)];
})();
