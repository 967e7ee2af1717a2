const REMIND_AFTER_MS = 8 * 60 * 1000;
const LARGEST_FILE = 5 * 2 ** 20;

/** @type {(student: Student) => string} */
const fullName = ({ name, id }) => [name, id && `(${id})`].join(" ").trim();

export default widget("k-book", (/** @type {any} */ view) => {
  const { text } = view;
  const desk = openBook(view, () => refresh());
  const { store } = desk;
  const [name, id] = [0, 1].map(() => h("input", { type: "text", maxLength: 100, autocomplete: "off" }));
  const [who, unsaved, progress] = [h("b"), h("span.k-badge"), h(".k-progress")];
  const [trouble, notice] = [h(".k-note"), h(".k-note.k-row", { role: "status", hidden: true })];
  const [advice, where, onward] = [h("p.k-soft"), h("p.k-soft"), h("span.k-onward")];
  const counting = h("p.k-soft", {}, text.counting);
  let correcting = false;
  let owner = "";

  /** @type {(message?: string, ...buttons: HTMLElement[]) => void} */
  function say(message = "", ...buttons) {
    notice.hidden = !message;
    notice.replaceChildren(h("span", {}, message), ...buttons);
  }
  const cancel = () => onceButton(text.cancel, () => say());
  const saveFile = () => downloadAnswers(store.save());
  const leave = () => {
    forgetPlace();
    downloadAnswers(store.signOut());
  };

  /** What a question calls the answers that are here. */
  function present() {
    const { student, answers } = store.data;
    const count = Object.values(answers).filter((entry) => !isBlank(entry.response)).length;
    const values = { name: fullName(student), count };
    return fill(values.name ? text.here_named : text.here_unnamed, values);
  }

  /** @param {Student} student */
  function become(student) {
    const renumbered = hasWork(store.data) && studentKey(student.id) !== studentKey(store.data.student.id);
    const outdated = store.data.exported > 0 && !same(student, store.data.student);
    correcting = false;
    store.change((book) => setStudent(book, student, Date.now()));
    say([renumbered && text.renumbered, outdated && text.save_again].filter(Boolean).join(" "));
  }

  function signIn() {
    const student = { name: name.value.trim(), id: id.value.trim() };
    if (!fullName(student)) return say(text.nobody);
    if (correcting || !askBeforeSigningIn(store.data, student)) return become(student);
    const afresh = () => {
      leave();
      become(student);
    };
    const mine = onceButton(text.mine, () => become(student));
    say(`${present()} ${text.whose}`, mine, onceButton(text.not_mine, afresh), cancel());
  }
  for (const field of [name, id]) onEnter(field, signIn);

  /** @param {boolean} open */
  function correct(open) {
    correcting = open;
    [name.value, id.value] = [store.data.student.name, store.data.student.id];
    say();
    refresh();
    if (open) id.focus();
  }

  /** @type {(file: Book, after: () => void) => void} */
  function take(file, after) {
    const { taken, kept } = store.change((book) => joinBooks(book, file));
    after();
    const right = kept.filter((key) => entryOf(store.data, key).state === "right");
    const newer = kept.filter((key) => !right.includes(key));
    const force = () => {
      store.change((book) => {
        for (const key of newer)
          useVersion(book, key, /** @type {Attempt} */ (counted(file.answers[key])), Date.now());
      });
      say(fill(text.loaded, { count: taken + newer.length }));
    };
    const lines = [fill(text.loaded, { count: taken })];
    if (right.length) lines.push(fill(text.kept_right, { count: right.length }));
    if (newer.length) lines.push(fill(text.kept, { count: newer.length }));
    const [own, other] = [store.data.student.id, file.student.id];
    if (other && studentKey(own) !== studentKey(other)) lines.push(fill(text.two_ids, { own, other }));
    say(lines.join(" "), ...(newer.length ? [onceButton(text.force, force), cancel()] : []));
  }

  /** @type {(file: Book, after?: () => void) => void} */
  function offer(file, after = () => {}) {
    if (!askBeforeLoading(store.data, file)) return take(file, after);
    const whose = fullName(file.student) ? fill(text.other, { name: fullName(file.student) }) : text.unnamed;
    const change = onceButton(hasWork(store.data) ? text.save_and_switch : text.switch, () => {
      leave();
      take(file, after);
    });
    say(
      `${whose} ${present()}`,
      change,
      onceButton(text.join, () => take(file, after)),
      cancel(),
    );
  }

  /** @param {File} chosen */
  async function loadFile(chosen) {
    const file = chosen.size > LARGEST_FILE ? "not_answers" : parseBook(await chosen.text(), chosen.name);
    if (typeof file === "string") say(text[file]);
    else offer(file);
  }
  const picker = filePicker(loadFile, { accept: ".json,application/json" });

  const submit = onceButton("", signIn);
  const giveUp = onceButton(text.cancel, () => correct(false));
  const fields = h(".k-row", {}, labelled(text.name, name), labelled(text.id, id), submit, giveUp);
  const form = h("div", {}, fields, advice);
  const amend = onceButton(text.correct, () => correct(true));
  const save = onceButton(text.save_answers, saveFile);
  save.classList.add("k-primary");
  const signOut = onceButton(text.sign_out, () =>
    say(text.leaving, onceButton(text.save_and_leave, leave), cancel()),
  );
  const strayText = h("span");
  const takeStray = onceButton(
    text.take_stray,
    () => store.stray && offer(store.stray, () => store.dropStray()),
  );
  const stray = h(".k-note.k-row", {}, strayText, takeStray);

  function refresh() {
    const book = store.data;
    const { student } = book;
    // A question that was put about one student's answers must not be answered about another's.
    const now = JSON.stringify([book.sitting, student]);
    if (owner !== now) {
      [owner, correcting] = [now, false];
      [name.value, id.value] = [student.name, student.id || store.account];
      say();
    }
    form.hidden = Boolean(student.id) && !correcting;
    amend.hidden = !fullName(student) || correcting;
    giveUp.hidden = !correcting;
    setText(submit, correcting ? text.apply : text.sign_in);
    setText(advice, correcting ? text.correcting : student.name ? text.no_id : text.optional);
    setText(who, fullName(student));
    signOut.hidden = !fullName(student) && !hasWork(book);

    const { path, problem } = (!view.page.gone && desk.keeper?.status) || {};
    unsaved.hidden = !unsavedCount(book) || Boolean(path);
    setText(unsaved, fill(text.unsaved, { count: unsavedCount(book) }));
    setText(where, path ? fill(text.in_folder, { path }) : text.where);
    const troubles = [text[store.trouble], problem && fill(text.not_in_folder, { problem })];
    setText(trouble, troubles.filter(Boolean).join("\n"));
    trouble.hidden = !trouble.textContent;
    const left = store.stray;
    stray.hidden = !left;
    if (left) setText(strayText, fill(text.stray, { name: fullName(left.student) || "–" }));

    const here = new Map([...desk.views.values()].flatMap((each) => (each ? [[each.id, each.kind]] : [])));
    const lessons = view.get("_lessons").length ? view.get("_lessons") : [[text.this_page, [...here]]];
    const lines = markCards(text, book, lessons).flatMap(([title, exercises]) => [
      h("span", {}, title),
      ...meter(text, title, tally(book, exercises)),
    ]);
    progress.replaceChildren(...lines);
    progress.hidden = counting.hidden = !lines.length;
    onward.replaceChildren(...wayBack(text, book, lessons));
  }

  const reminder = setInterval(() => {
    const { page } = view;
    const due = Date.now() - page.lastActivity > REMIND_AFTER_MS && page.reminded !== page.lastActivity;
    if (!due || !unsavedCount(store.data) || page.banner || !view.get("_binder")) return;
    page.reminded = page.lastActivity;
    page.show("reminder", text.idle, button(text.save_answers, saveFile));
  }, 15000);
  view.cleanups.push(() => clearInterval(reminder));

  const load = onceButton(text.load, () => picker.click());
  view.root.append(
    h(".k-row", {}, h("span.k-title", {}, text.title), who, amend, onward),
    form,
    progress,
    counting,
    h(".k-row", {}, save, load, picker, signOut, unsaved),
    notice,
    stray,
    trouble,
    view.notes(),
    where,
  );
  view.watch("_lessons", () => store.tell());
});
