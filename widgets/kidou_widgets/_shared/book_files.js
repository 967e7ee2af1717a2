// The answer book as a file: reading each format, writing the present one, and joining two books.

/** @type {(value: any) => number} */
const amount = (value) => (Number.isFinite(Number(value)) ? Math.max(0, Number(value)) : 0);
/** @type {(value: any) => any[]} */
const listOf = (value) => (Array.isArray(value) ? value : []);
/** @type {(student: Student) => string} */
const fileKey = (student) => studentKey(student.id).replace(/[^\p{L}\p{N}-]/gu, "_");
/** @type {(student: Student) => string} */
const answerFileName = (student) => `${[BOOK_FORMAT, fileKey(student)].filter(Boolean).join("-")}.json`;

/** @type {(book: Book, more?: object) => string} */
const bookText = ({ writer, sitting, ...book }, more = {}) => JSON.stringify({ ...book, ...more }, null, 1);

/**
 * @param {any} stored
 * @param {string} owner
 * @returns {Attempt | undefined}
 */
function readAttempt(stored, owner) {
  if (!isObject(stored) || (stored.response ?? null) === null) return undefined;
  const { trial, earlier, tries, hints, solution, draft, ...rest } = stored;
  return { ...rest, student: String(stored.student ?? owner), updated: amount(stored.updated) };
}

/**
 * In format 1 the response is the last one checked, and a draft counts only where there is none.
 * @param {any} entry
 * @param {string | undefined} savedAs
 */
function fromFormat1({ response, draft, state, ...rest }, savedAs) {
  if ((response ?? "") === "") return { ...rest, response: draft };
  const trial = same(draft, response) ? undefined : { response: draft, updated: rest.updated };
  return { ...rest, response, state: state ?? "pending", trial, ...(savedAs && { saved_as: savedAs }) };
}

/**
 * An answer file or an autosave, or the name of the message that says why it cannot be used.
 * @param {string} source
 * @param {string} fileName
 * @returns {Book | "not_answers" | "newer_version"}
 */
function parseBook(source, fileName = "") {
  let data;
  try {
    data = JSON.parse(source.replace(/^\ufeff/, ""));
  } catch {}
  if (data?.format !== BOOK_FORMAT || !Number.isInteger(data.version)) return "not_answers";
  if (data.version > BOOK_VERSION) return "newer_version";
  if (!isObject(data.answers) || !Object.values(data.answers).every(isObject)) return "not_answers";
  const student = { name: String(data.student?.name ?? ""), id: String(data.student?.id ?? "") };
  const book = { ...blankBook(), student, named: amount(data.named), exported: amount(data.exported) };
  for (const [writer, count] of Object.entries(isObject(data.revisions) ? data.revisions : {})) {
    book.revisions[writer] = amount(count);
  }
  const named = fileName.match(/kidou-answers-([\p{L}\p{N}_-]+)/u)?.[1];
  for (const [id, found] of Object.entries(data.answers).filter(([key]) => key !== "__proto__")) {
    const stored =
      data.version < 2 ? fromFormat1(found, named === fileKey(student) ? undefined : named) : found;
    setEntry(book, id, readAttempt(stored, student.id), {
      trial: readAttempt(stored.trial, student.id),
      earlier: listOf(stored.earlier).flatMap((each) => readAttempt(each, student.id) ?? []),
      tries: listOf(stored.tries),
      hints: Math.min(Math.floor(amount(stored.hints)), 99),
      solution: Boolean(stored.solution),
    });
  }
  const local = ["writer", "sitting"].filter((key) => typeof data[key] === "string");
  return { ...book, ...Object.fromEntries(local.map((key) => [key, data[key]])) };
}

/**
 * Whether loading a file could mix two people's work or change who is signed in, so that the page
 * must ask. Only an equal id shows that two books are one person's: a name, or none, does not.
 * @type {(book: Book, file: Book) => boolean}
 */
function askBeforeLoading(book, file) {
  const [mine, theirs] = [book, file].map(({ student }) => studentKey(student.id));
  const names = [book, file].map(({ student }) => studentKey(student.name));
  if (!hasWork(book) && !mine) return Boolean(names[0]) && names[0] !== names[1];
  return !mine || mine !== theirs || (names.every(Boolean) && names[0] !== names[1]);
}

/** @type {(attempt: Partial<Attempt>) => any[]} */
const versionOf = ({ updated, state, response }) => [updated, state ?? "", response];

/**
 * Whether the answer of `one` goes before that of `other`, as `_answers.merged` has it too.
 * @type {(one: Entry, other: Entry) => boolean}
 */
function goesBefore(one, other) {
  /** @type {(entry: Entry, rival: Entry) => (number | string)[]} */
  const standing = (entry, rival) => [
    Number(!isBlank(entry.response)),
    Number(!rival.earlier?.some((each) => same(versionOf(each), versionOf(entry)))),
    Number(entry.state === "right"),
    entry.updated ?? -1,
    entry.state ?? "",
    JSON.stringify(entry.response ?? ""),
  ];
  const [ours, theirs] = [standing(one, other), standing(other, one)];
  const first = ours.findIndex((value, i) => value !== theirs[i]);
  return first >= 0 && ours[first] > theirs[first];
}

/**
 * Join another book of the same student to this one. Returns how many of its answers count now,
 * and the exercises for which this book's own went before.
 * @param {Book} book
 * @param {Book} file
 */
function joinBooks(book, file) {
  /** @type {{taken: number, kept: string[]}} */
  const result = { taken: 0, kept: [] };
  if (!hasWork(book)) book.exported = Math.max(file.exported, ...Object.values(file.answers).map(lastChange));
  if (!book.student.id) book.student = { name: file.student.name || book.student.name, id: file.student.id };
  book.student = { ...book.student, name: book.student.name || file.student.name };
  for (const [id, theirs] of Object.entries(file.answers)) {
    const mine = entryOf(book, id);
    const [first, second] = goesBefore(theirs, mine) ? [theirs, mine] : [mine, theirs];
    const [answer, displaced] = [counted(first), counted(second)];
    const trial = [first.trial, second.trial]
      .filter((each) => each && each.updated >= (answer?.updated ?? 0))
      .sort((a, b) => (b?.updated ?? 0) - (a?.updated ?? 0))[0];
    const others = [displaced, first.trial, second.trial].flatMap((each) =>
      each && each !== trial && !(answer && sameAnswer(each, answer)) ? each : [],
    );
    const tries = first.tries ?? [];
    setEntry(book, id, answer, {
      trial,
      earlier: [...(second.earlier ?? []), ...(first.earlier ?? []), ...others],
      tries: [...(second.tries ?? []).filter((each) => !tries.some((tried) => same(tried, each))), ...tries],
      hints: Math.max(mine.hints ?? 0, theirs.hints ?? 0),
      solution: Boolean(mine.solution || theirs.solution),
    });
    if (isBlank(theirs.response)) continue;
    if (answer && sameAnswer(answer, theirs)) result.taken += 1;
    else result.kept.push(id);
  }
  return result;
}

/** @type {(one: Book, other: Book) => boolean} */
const holdsAllOf = (one, other) =>
  Object.entries(other.revisions).every(([writer, count]) => (one.revisions[writer] ?? 0) >= count);

/**
 * Take in the autosave from the student's folder, which another computer may have written.
 * Where one simply follows on from the other, the later stands whole.
 * @type {(book: Book, file: Book) => void}
 */
function catchUp(book, file) {
  if (holdsAllOf(book, file)) return;
  const revisions = { ...book.revisions };
  for (const [writer, count] of Object.entries(file.revisions)) {
    revisions[writer] = Math.max(count, revisions[writer] ?? 0);
  }
  if (holdsAllOf(file, book)) Object.assign(book, { answers: file.answers, exported: file.exported });
  else joinBooks(book, file);
  if (file.named > book.named || !book.named)
    Object.assign(book, { student: file.student, named: file.named });
  book.revisions = revisions;
}
