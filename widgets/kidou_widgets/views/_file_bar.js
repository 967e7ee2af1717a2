export default widget("k-file-bar", (view) => {
  const controls = Object.entries(view.get("_labels")).flatMap(([key, label]) => {
    const picker = uploadPicker(view, "file", () => ({ key }));
    return [button(label, () => picker.click()), picker];
  });
  const said = h("span.k-soft");
  view.watch("_said", () => setText(said, view.get("_said")));
  view.root.classList.add("k-card");
  view.root.append(h(".k-row", {}, controls, said), view.notes());
});
