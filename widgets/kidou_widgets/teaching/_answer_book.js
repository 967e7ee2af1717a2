const REMIND_AFTER_MS = 8 * 60 * 1000;
const LARGEST_FILE = 5 * 2 ** 20;

export default widget("k-book", (view) => {
  const { text } = view;
  const book = openBook(view, () => refresh());
  const [name, id] = [h("input", { type: "text", maxLength: 100 }), h("input", { type: "text", maxLength: 100 })];
  const [who, unsaved, progress] = [h("b"), h("span.k-badge"), h(".k-progress")];
  const [trouble, notice] = [h(".k-note"), h(".k-note.k-row", { role: "status", hidden: true })];

  function say(message, ...buttons) {
    notice.hidden = !message;
    notice.replaceChildren(message ?? "", ...buttons);
  }
  const cancel = () => button(text.cancel, () => say());

  function signIn() {
    const student = { name: name.value.trim(), id: id.value.trim() };
    const renumbered = student.id !== book.data.student.id && Object.keys(book.data.answers).length;
    book.change((data) => (data.student = student));
    say(renumbered ? text.renumbered : undefined);
  }
  for (const field of [name, id]) onEnter(field, signIn);

  function leave() {
    if (Object.keys(book.data.answers).length) book.export();
    book.clear();
    name.value = id.value = "";
    say();
  }

  function take(file, forced) {
    const { taken, kept } = book.merge(file, forced);
    const loaded = fill(text.loaded, { count: taken.length });
    if (kept.length) say(`${loaded} ${fill(text.kept, { count: kept.length })}`, button(text.force, () => take(file, true)), cancel());
    else say(loaded);
  }

  const picker = h("input", { type: "file", accept: ".json,application/json", hidden: true });
  picker.onchange = async () => {
    const [chosen] = picker.files;
    if (!chosen) return;
    const file = chosen.size > LARGEST_FILE ? "not_answers" : Book.parse(await chosen.text());
    picker.value = "";
    if (typeof file === "string") return say(text[file]);
    const [mine, theirs] = [book.data.student.id, file.student.id].map(studentKey);
    if (!mine || !theirs || mine === theirs) return take(file);
    const other = fill(text.other, { name: `${file.student.name} (${file.student.id})` });
    say(other, button(text.save_and_switch, () => {
      leave();
      take(file);
    }), cancel());
  };

  const form = h("div", {}, h(".k-row", {}, labelled(text.name, name), labelled(text.id, id), button(text.sign_in, signIn)), h("p.k-soft", {}, text.optional));
  const save = button(text.save_answers, () => book.export());
  save.classList.add("k-primary");
  const signOut = button(text.sign_out, () => say(text.leaving, button(text.save_and_leave, leave), cancel()));

  function bar([title, exercises]) {
    const isDone = ([key, kind]) => (kind === "written" ? String(book.entry(key).response ?? "").trim() : ["right", "recorded"].includes(book.entry(key).state));
    const core = exercises.filter(([, kind]) => kind !== "function");
    const done = core.filter(isDone).length;
    const bonus = exercises.some((each) => each[1] === "function" && isDone(each)) ? ` ${text.bonus}` : "";
    const meter = h("progress", { max: core.length || 1, value: done, "aria-label": title });
    return [h("span", {}, title), meter, h("span.k-soft", {}, fill(text.progress, { done, total: core.length }) + bonus)];
  }

  function refresh() {
    const { student } = book.data;
    form.hidden = Boolean(student.id);
    if (!name.value && !student.id) name.value = student.name;
    setText(who, [student.name, student.id && `(${student.id})`].join(" ").trim());
    signOut.hidden = !(student.id || student.name || Object.keys(book.data.answers).length);
    unsaved.hidden = !book.unsaved;
    setText(unsaved, fill(text.unsaved, { count: book.unsaved }));
    trouble.hidden = !book.trouble;
    setText(trouble, text[book.trouble] ?? "");
    const lessons = view.get("_lessons").length ? view.get("_lessons") : [[text.this_page, [...book.exercises]]];
    progress.replaceChildren(...lessons.flatMap(bar));
  }

  const reminder = setInterval(() => {
    const { page } = view;
    const due = Date.now() - page.lastActivity > REMIND_AFTER_MS && page.reminded !== page.lastActivity;
    if (!due || !book.unsaved || page.banner || !view.get("_binder")) return;
    page.reminded = page.lastActivity;
    page.show("reminder", text.idle, button(text.save_answers, () => book.export()));
  }, 15000);
  view.cleanups.push(() => clearInterval(reminder));

  view.root.append(
    h(".k-row", {}, h("span.k-title", {}, text.title), who),
    form,
    progress,
    h(".k-row", {}, save, button(text.load, () => picker.click()), picker, signOut, unsaved),
    notice,
    trouble,
    view.notes(),
    h("p.k-soft", {}, text.where),
  );
  view.watch("_lessons", refresh);
});
