export default widget("k-dashboard", async (view) => {
  const { text } = view;
  const parts = view.get("_parts");
  const slots = Object.fromEntries(Object.keys(parts).map((name) => [name, h(`.k-slot-${name}`)]));
  const named = (...keys) => () => keys.map((key) => [key, text[key]]);
  const recipe = view.menu("recipe", text.recipe, named("background", "standard", "raw"));
  const band = view.menu("band", text.band, named("all", "soft", "hard"));
  view.root.append(
    h(".k-top", {}, slots.source, h(".k-row", {}, recipe, band)),
    view.notes(),
    h(".k-grid", {}, h(".k-column", {}, slots.map, slots.rigidity), h(".k-column", {}, slots.clock, slots.curves, slots.tour)),
  );
  await Promise.all(Object.entries(parts).map(([name, part]) => view.mount(part, slots[name])));
});
