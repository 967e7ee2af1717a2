// The student's answers. They live in the browser, so they outlast the kernel and the page.

const ANSWERS_KEY = "kidou-answers";
const ANSWERS_VERSION = 1;
const isObject = (value) => value && typeof value === "object" && !Array.isArray(value);
const studentKey = (id) => id.normalize("NFKC").replace(/\s/g, "").toUpperCase();

class Book {
  constructor() {
    this.listeners = new Set();
    this.exercises = new Map(); // those on this page: id to kind
    this.load();
    addEventListener("storage", (event) => [ANSWERS_KEY, null].includes(event.key) && this.tell(this.load()));
  }

  static blank() {
    return { format: ANSWERS_KEY, version: ANSWERS_VERSION, student: { name: "", id: "" }, exported: 0, answers: {} };
  }

  /** An answer file or an autosave, or the name of the message that says why it cannot be used. */
  static parse(source) {
    let data;
    try {
      data = JSON.parse(source.replace(/^\ufeff/, ""));
    } catch {}
    if (data?.format !== ANSWERS_KEY || !Number.isInteger(data.version)) return "not_answers";
    if (data.version > ANSWERS_VERSION) return "newer_version";
    if (!isObject(data.answers) || !Object.values(data.answers).every(isObject)) return "not_answers";
    const student = { name: String(data.student?.name ?? ""), id: String(data.student?.id ?? "") };
    return { ...Book.blank(), ...data, student };
  }

  load() {
    try {
      const stored = localStorage.getItem(ANSWERS_KEY);
      const data = stored === null ? Book.blank() : Book.parse(stored);
      // What cannot be read is never written over: this page then keeps its answers in memory.
      this.trouble = typeof data === "string" ? "unreadable" : this.trouble;
      if (!this.trouble) this.data = data;
    } catch {
      this.trouble = "no_storage";
    }
    this.data ??= Book.blank();
  }

  /** Read, change and write in one go, so that two open lessons do not undo each other's work. */
  change(edit) {
    this.load();
    edit(this.data);
    try {
      if (this.trouble !== "unreadable") localStorage.setItem(ANSWERS_KEY, JSON.stringify(this.data));
    } catch {
      this.trouble = "no_storage";
    }
    this.tell();
  }

  tell() {
    for (const listener of this.listeners) listener();
  }

  entry(id) {
    return Object.hasOwn(this.data.answers, id) ? this.data.answers[id] : {};
  }

  /** `touched` is false for a verdict, which is no new work of the student's. */
  update(id, values, touched = true) {
    this.change(({ answers }) => (answers[id] = { ...this.entry(id), ...values, ...(touched && { updated: Date.now() }) }));
  }

  get unsaved() {
    return Object.values(this.data.answers).filter((entry) => entry.updated > this.data.exported).length;
  }

  export() {
    this.change((data) => (data.exported = Date.now()));
    const who = studentKey(this.data.student.id).replace(/[^\p{L}\p{N}-]/gu, "_");
    download(`kidou-answers${who && `-${who}`}.json`, [JSON.stringify(this.data, null, 1)], "application/json");
  }

  /** Take a file's answers where they are newer, or all if `forced`. Returns the ids taken and kept. */
  merge(file, forced = false) {
    const [taken, kept] = [[], []];
    this.change((data) => {
      if (!Object.keys(data.answers).length) data.exported = Math.max(Date.now(), file.exported);
      if (!data.student.id) data.student = { name: file.student.name || data.student.name, id: file.student.id };
      for (const [id, entry] of Object.entries(file.answers).filter(([id]) => id !== "__proto__")) {
        const mine = this.entry(id);
        // Having only opened a hint, however lately, is no work to keep or to replace work with.
        const [written, offered] = [mine, entry].map((each) => (each.response ?? each.draft ?? "") !== "");
        if (written && !offered) continue;
        if (written && !forced && mine.updated > (entry.updated ?? 0)) kept.push(id);
        else taken.push(id) && (data.answers[id] = entry);
      }
    });
    return { taken, kept };
  }

  clear() {
    this.change((data) => Object.assign(data, Book.blank()));
  }
}

/** The page's one Book. `refresh` is called whenever it changes, in this tab or another. */
function openBook(view, refresh) {
  const book = (view.model.widget_manager.kidouBook ??= new Book());
  book.listeners.add(refresh);
  view.cleanups.push(() => book.listeners.delete(refresh));
  view.page.rescues.set(view.text.save_answers, () => book.export());
  return book;
}
