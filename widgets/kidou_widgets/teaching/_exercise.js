const SIGNS = { right: "✓", wrong: "✗", unclear: "?", recorded: "•", blank: "?" };
const MOST_TRIES = 20;

/** Text in which `backticks` mark code, and three of them a block of it. */
function prose(text) {
  return text.split("```").flatMap((block, i) => {
    if (i % 2) return h("pre", {}, block.replace(/^\n|\n$/g, ""));
    return block.trim().split("`").map((part, j) => (j % 2 ? h("code", {}, part) : part));
  });
}

export default widget("k-exercise", (view) => {
  const { text } = view;
  const question = view.get("_question");
  const { id, kind, keyed } = question;
  const locked = kind === "function" && question.served;
  const book = openBook(view, () => refresh());
  let [reply, turn, known, waiting] = [question, 0, "", false];

  const prompt = h("p.k-prompt", { id: `prompt${view.token}` });
  const verdict = h(".k-verdict", { role: "status" });
  const help = h(".k-help");
  const saved = h("pre");
  const savedCode = h("details", {}, h("summary", {}, text.saved_code), saved);
  const radios = question.options.map((_, index) =>
    h("input", { type: "radio", name: view.token, onchange: () => book.update(id, { draft: index }) }),
  );
  const labels = radios.map(() => h("span"));
  const field = kind === "written" ? h("textarea", { rows: 3, maxLength: 5000 }) : h("input", { type: "text", maxLength: 100, autocomplete: "off" });
  field.oninput = () => book.update(id, { [kind === "written" ? "response" : "draft"]: field.value });
  if (kind === "number") onEnter(field, () => submit());

  /** What of the entry the kernel's reply depends on. */
  function request() {
    const { response = null, hints = 0, solution = false } = book.entry(id);
    return { student: book.data.student.id, response: kind === "written" ? null : response, hints, solution };
  }

  function ask(fresh = false) {
    known = JSON.stringify(request());
    waiting = fresh;
    view.send("ask", { ...request(), fresh, turn: ++turn });
  }

  function submit() {
    if (kind !== "goal" && kind !== "function") {
      const response = kind === "number" ? field.value : radios.findIndex((radio) => radio.checked);
      known = null; // it is stored first, so that it is safe even if no kernel answers
      if (response !== "" && response !== -1) book.update(id, { response, draft: undefined, state: undefined });
    }
    ask(true);
    refresh();
  }

  view.receive("reply", (message) => {
    if (message.token !== view.token || message.turn !== turn) return;
    const entry = book.entry(id);
    // A saved function is never run again from the page, so its last verdict stands.
    const remembered = kind === "function" && !message.fresh && entry.state;
    reply = remembered ? { ...message, state: entry.state, message: entry.message ?? "" } : message;
    const values = { state: reply.state };
    if (message.fresh && message.state !== "blank") {
      const counted = ["right", "wrong"].includes(message.state) && kind !== "function";
      const earlier = Array.isArray(entry.tries) ? entry.tries : [];
      Object.assign(values, { response: message.response, tries: [...earlier, ...(counted ? [message.response] : [])].slice(-MOST_TRIES) });
      if (kind === "function") values.message = message.message;
    }
    [waiting, known] = [false, null];
    if (message.state !== "blank" && (message.fresh || entry.state !== reply.state)) book.update(id, values, message.fresh);
    known = JSON.stringify(request());
    refresh();
  });
  view.receive("stale", () => {
    reply = { ...reply, state: "unclear", message: text.stale };
    refresh();
  });

  const hint = button("", () => book.update(id, { hints: (book.entry(id).hints ?? 0) + 1 }));
  const solution = button(text.solution, () => book.update(id, { solution: true }));
  const action = kind === "goal" ? (keyed ? text.check_widget : text.record_widget) : keyed ? text.check : text.record;
  const check = button(action, submit);
  check.classList.add("k-primary");

  let shownHelp;
  function refresh() {
    const entry = book.entry(id);
    if (known !== null && JSON.stringify(request()) !== known) ask();
    if (prompt.dataset.source !== reply.prompt) prompt.replaceChildren(...prose((prompt.dataset.source = reply.prompt)));
    const current = entry.draft ?? entry.response;
    if (field.value !== String(current ?? "")) field.value = current ?? "";
    radios.forEach((radio, index) => {
      radio.checked = current === index;
      setText(labels[index], reply.options[index]);
    });

    const outdated = entry.draft !== undefined && entry.draft !== entry.response;
    const silent = !reply.state || outdated || (reply.state === "blank" && !reply.fresh);
    const state = waiting ? "waiting" : silent ? "" : reply.state;
    view.root.dataset.state = state;
    setText(verdict, waiting ? text.checking : silent ? "" : `${SIGNS[state] ?? ""} ${reply.message}`);

    const opened = entry.hints ?? 0;
    hint.hidden = opened >= question.hints;
    setText(hint, fill(text.hint, { n: opened + 1, total: question.hints }));
    solution.hidden = !question.solution || !hint.hidden || Boolean(entry.solution);
    const notes = (Array.isArray(reply.hints) ? reply.hints : []).map((each, i) => [fill(text.hint, { n: i + 1, total: question.hints }), each]);
    if (typeof reply.solution === "string" && reply.solution) notes.push([text.solution, reply.solution]);
    if (shownHelp !== (shownHelp = JSON.stringify(notes))) {
      help.replaceChildren(...notes.map(([title, body]) => h(".k-hint", {}, h("b", {}, title), ...prose(body))));
    }
    savedCode.hidden = kind !== "function" || !entry.response;
    if (kind === "function") setText(saved, String(entry.response ?? ""));
  }

  const options = h(".k-options", { role: "radiogroup", "aria-labelledby": prompt.id }, radios.map((radio, i) => h("label", {}, radio, labels[i])));
  const controls = {
    number: [labelled(question.unit ? text.with_unit : text.answer, field), check],
    written: [h("span.k-soft", {}, text.kept)],
  }[kind] ?? [locked ? h("span.k-soft", {}, text.lab_only) : check];
  view.root.dataset.exercise = id;
  view.root.append(h(".k-kind", {}, text[kind]), prompt);
  if (radios.length) view.root.append(options);
  if (kind === "written") view.root.append(h("label.k-written", {}, text.answer, field));
  view.root.append(h(".k-row", {}, controls, locked ? [] : [hint, solution]), verdict, help, savedCode);

  book.exercises.set(id, kind);
  view.cleanups.push(() => book.exercises.delete(id));
  book.tell();
});
