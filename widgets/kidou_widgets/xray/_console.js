export default widget("k-console", (view) => {
  const { text } = view;
  const log = h(".k-log", { role: "log", tabIndex: 0, "aria-label": text.title });
  const prompt = h("span.k-code");
  const input = h("textarea.k-code", { rows: 1, spellcheck: false });
  const files = h(".k-row");
  const history = [];
  let back = 0;

  const fit = () => (input.rows = clamp(input.value.split("\n").length, 1, 8));
  function submit() {
    if (!input.value.trim()) return;
    history.push(input.value);
    view.send("run", { text: input.value });
    [input.value, back, run.disabled] = ["", 0, true];
    fit();
  }
  const run = button(text.run, submit);
  view.receive("done", () => (run.disabled = false));
  input.oninput = fit;
  input.onkeydown = (event) => {
    const step = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (event.isComposing) return;
    if (event.key === "Enter" && !event.shiftKey) submit();
    else if (step && (!input.value || input.value === history.at(-back))) {
      back = clamp(back + step, 0, history.length);
      input.value = back ? history.at(-back) : "";
      fit();
    } else return;
    event.preventDefault();
  };

  const entry = h(".k-entry", {}, h("label", {}, prompt, input), run);
  view.card(text.title, [button(text.reset, () => view.send("reset"))], log, entry, files, view.notes());
  view.watch("_prompt", () => setText(prompt, view.get("_prompt")));
  view.watch("_log", () => {
    log.replaceChildren(h("pre.k-soft", {}, text.hint), ...view.get("_log").map(([kind, line]) => h(`pre.k-said-${kind}`, {}, line)));
    log.scrollTop = log.scrollHeight;
  });
  view.watch("_files", () => {
    const buttons = view.get("_files").map((name) => button(name, () => view.send("download", { name })));
    files.replaceChildren(...(buttons.length ? [text.files, ...buttons] : []));
  });
  acceptDownloads(view);
});
