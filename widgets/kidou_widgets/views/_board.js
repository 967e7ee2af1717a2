export default widget("k-board", async (view) => {
  const slots = [];
  const slot = (part) => slots[slots.push([part, h("div")]) - 1][1];
  const column = ({ width, parts }) => h("div", { style: { flex: `${width} 1 ${width}px` } }, parts.map(slot));
  view.root.append(view.notes(), ...view.get("_rows").map((row) => h(".k-board-row", {}, row.map(column))));
  await Promise.all(slots.map(([part, node]) => view.mount(part, node)));
});
