function askingForm(view) {
  const { text } = view;
  const field = (name) => h("input", { type: "text", name, spellcheck: false, autocomplete: "off" });
  const inputs = Object.fromEntries(["name", "lon", "lat", "start", "stop", "height", "inclination", "width", "strip"].map((n) => [n, field(n)]));
  let last = "";
  const values = () => ({ ...Object.fromEntries(Object.entries(inputs).map(([name, input]) => [name, input.value])), frame: frame.value, last });
  const submit = (type) => (event) => event.preventDefault() ?? view.ask(type, values());

  const axes = [labelled("", inputs.lon), labelled("", inputs.lat)];
  const nameAxes = () => axes.forEach((label, index) => setText(label.firstChild, text[`${frame.value}_${index}`]));
  const frame = h("select", { onchange: nameAxes });
  setOptions(frame, ["equatorial", "ecliptic", "galactic"].map((name) => [name, text[name]]), "equatorial");
  nameAxes();
  for (const name of ["name", "lon", "lat"]) inputs[name].oninput = () => (last = name);

  const picker = uploadPicker(view, "list", values);
  const restore = (names) => names.forEach((name) => (inputs[name].value = view.get("_form")[name] ?? ""));
  const settings = ["start", "stop", "height", "inclination", "width", "strip"];
  restore(["name"]);
  view.watch("_form", () => restore(settings));
  view.receive("empty", () => ["name", "lon", "lat"].forEach((name) => (inputs[name].value = "")));
  const reset = () => {
    restore(Object.keys(inputs));
    frame.value = "equatorial";
    nameAxes();
    view.ask("reset");
  };
  return h(
    ".k-card.k-ask",
    {},
    h(
      "form.k-row",
      { onsubmit: submit("search") },
      labelled(text.name, inputs.name),
      labelled(text.frame, frame),
      axes,
      h("button.k-button.k-primary", {}, text.search),
      button(text.upload, () => picker.click(), { title: text.upload_help }),
      button(text.reset, reset),
      picker,
    ),
    h(
      "details",
      {},
      h("summary", {}, text.survey),
      h("form.k-row", { onsubmit: submit("law") }, settings.map((name) => labelled(text[name], inputs[name])), h("button.k-button", {}, text.apply)),
    ),
  );
}

async function answerTable(view) {
  const { text } = view;
  const [summary, body, pages] = [h(".k-summary", { role: "status" }), h("tbody"), h("span.k-soft")];
  let rows = [];
  const cursor = await followClock(view, view.get("_parts").clock, (time) => {
    rows.forEach(([at], index) => body.children[index].toggleAttribute("aria-current", Math.abs(at - time) < 1000));
  });
  const show = (target, page) => view.send("show", { target, page, find: find.value });
  const find = h("input", { type: "text", spellcheck: false, autocomplete: "off", oninput: () => show(view.get("_answer").target, 0) });
  const unlisted = h("span.k-soft");
  const [finding, reading] = [h(".k-row", {}, labelled(text.find, find), unlisted), h(".k-soft.k-reading")];
  const turn = (label, by) => button(label, () => show(view.get("_answer").target, view.get("_answer").page + by));
  const [earlier, later] = [turn(text.earlier, -1), turn(text.later, 1)];
  const targets = h("select", { onchange: () => show(+targets.value, 0) });
  const [choice, paging] = [labelled(text.target, targets), h(".k-field", {}, earlier, pages, later)];
  const save = button(text.download, () => view.send("download"));
  const side = (angle, sides) => `${Math.abs(angle).toFixed(1)}°${sides[+(angle >= 0)]}`;

  view.watch("_answer", () => {
    const answer = view.get("_answer");
    rows = answer.rows ?? [];
    summary.replaceChildren(...(answer.summary ?? []).map((line) => h("div", {}, line)));
    body.replaceChildren(
      ...rows.map(([time, stamp, moon, saa, warnings, lat, lon]) => {
        const said = [warnings.includes("moon") && text.near_moon, warnings.includes("saa") && text.in_saa].filter(Boolean);
        const go = h("button", { type: "button", onclick: () => cursor.play(false) ?? cursor.seek(time) }, stamp.replace("T", " "));
        const cells = [go, said.join(", "), (+moon).toFixed(1), saa && grouped(+saa).replace("-", "−"), `${side(+lat, "SN")} ${side(+lon, "WE")}`];
        return h("tr", {}, cells.map((cell) => h("td", {}, cell)));
      }),
    );
    setOptions(targets, answer.targets ?? [], answer.target);
    const [shown, count] = answer.menu ?? [0, 0];
    if (!answer.find && document.activeElement !== find) find.value = "";
    finding.hidden = shown === count && !answer.find;
    setText(unlisted, fill(text.unlisted, { shown: grouped(shown), count: grouped(count) }));
    setText(reading, answer.reading ?? "");
    setText(pages, `${answer.page + 1} / ${answer.pages}`);
    [choice.hidden, paging.hidden, save.disabled] = [!targets.length, !(answer.pages > 1), !summary.children.length];
    [earlier.disabled, later.disabled] = [!answer.page, answer.page + 1 >= answer.pages];
    cursor.wake();
  });
  const head = h("thead", {}, h("tr", {}, ["time", "warnings", "moon", "saa", "place"].map((key) => h("th", { scope: "col" }, text[key]))));
  return h(
    ".k-card.k-scans",
    {},
    h(".k-head", {}, summary, h(".k-tools", {}, save)),
    reading,
    h(".k-row.k-choosing", {}, choice, finding),
    h(".k-scroll", {}, h("table", {}, head, body)),
    paging,
  );
}

export default widget("k-visibility", async (view) => {
  const parts = view.get("_parts");
  const slots = Object.fromEntries(Object.keys(parts).map((name) => [name, h("div")]));
  acceptDownloads(view);
  view.root.append(
    askingForm(view),
    view.notes(),
    h(".k-halves-wide", {}, h("div", {}, await answerTable(view), slots.timeline), h("div", {}, slots.sky, slots.clock)),
  );
  await Promise.all(Object.entries(parts).map(([name, part]) => view.mount(part, slots[name])));
});
