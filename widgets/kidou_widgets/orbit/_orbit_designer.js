function pasteBox(view) {
  const { text } = view;
  const box = h("textarea.k-code", { rows: 6, spellcheck: false, wrap: "off" });
  const which = h("input", { type: "text" });
  const summary = h("p", { role: "status" });
  view.watch("_summary", () => setText(summary, view.get("_summary")));
  const fly = button(text.fly, () => view.send("fly", { text: box.value, which: which.value }));
  fly.classList.add("k-primary");
  const buttons = h(".k-row", {}, fly, button(text.reset, () => view.send("reset")));
  return h(".k-card.k-paste", {}, h("label", {}, text.paste, box), h("label", {}, text.which, which), buttons, summary, view.notes());
}

export default widget("k-designer", async (view) => {
  const parts = view.get("_parts");
  const slots = Object.fromEntries(Object.keys(parts).map((name) => [name, h("div")]));
  view.root.append(h(".k-sides", {}, slots.sliders ?? pasteBox(view), h("div", {}, slots.clock, slots.map)));
  await Promise.all(Object.entries(parts).map(([name, part]) => view.mount(part, slots[name])));
});
