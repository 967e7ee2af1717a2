export default widget("k-files", (/** @type {View} */ view) => {
  const list = h("div");
  const fold = h("details", {}, h("summary", {}, view.text.title), list);
  view.root.append(fold);
  view.watch("lines", () => {
    /** @type {string[]} */
    const lines = view.get("lines");
    fold.hidden = !lines.length;
    list.replaceChildren(...lines.map((line) => h("div", {}, line)));
  });
});
