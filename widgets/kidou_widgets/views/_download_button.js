/** @param {View} view */
function buildDownloadButton(view) {
  const words = h("span.k-soft");
  // It is not disabled while at work, as that would take the keyboard's place away.
  const start = button(view.get("_said").button, () => view.send("download"));
  view.watch("_job _arrived _said", () => {
    const said = view.get("_said");
    const arrived = view.get("_arrived");
    start.hidden = arrived;
    start.setAttribute("aria-disabled", String(Boolean(view.get("_job").title)));
    setText(words, arrived ? said.after : said.before);
    words.hidden = !words.textContent;
  });
  view.root.append(words, start, view.notes());
  view.watch("_arrived", () => view.get("_arrived") && view.ask("arrived"));
}

export default widget("k-download", buildDownloadButton);
