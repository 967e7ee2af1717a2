export default widget("k-board", async (view) => {
  const rows = h(".k-board-rows");
  view.root.append(view.notes(), rows);
  const slots = new Map(); // a part that stays keeps its view
  const column = ({ width, parts }) => h("div", { style: { flex: `${width} 1 max(${Math.min(width, 300)}px, ${width}px * var(--k-squeeze, 1))` } }, parts.map((part) => slots.get(part)));
  let mounting;
  view.watch("_rows", () => {
    const parts = view.get("_rows").flat().flatMap(({ parts }) => parts);
    const added = parts.filter((part) => !slots.has(part));
    for (const part of slots.keys()) if (!parts.includes(part)) slots.delete(part);
    for (const part of added) slots.set(part, h("div"));
    rows.replaceChildren(...view.get("_rows").map((row) => h(".k-board-row", {}, row.map(column))));
    mounting = Promise.all(added.map((part) => view.mount(part, slots.get(part))));
  });
  await mounting;
});
