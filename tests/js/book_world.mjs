// Three students at two computers, doing things at random. Every act is checked against the rules.
// Run as a script, it prints the files that they saved, for marking to be held to the same rules.
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { load } from "./load.mjs";

export const book = load(["_shared/book.js", "_shared/book_files.js", "_shared/book_store.js"]);

const PEOPLE = ["ann", "bob", "cho"];
const EXERCISES = ["practice1", "practice2", "assessed", "essay"];
/** Each answer says who gave it, and is right only with the numbers that it was worked out for. */
const isRight = (attempt) => attempt?.response?.endsWith(`right for ${attempt.student}.`) ?? false;
const entries = (data) => Object.entries(data.answers);
const responses = (entry) => [entry, entry.trial, ...(entry.earlier ?? [])].map((each) => each?.response);
const counts = (data) => entries(data).flatMap(([id, e]) => (e.response ? [[id, book.counted(e)]] : []));

export class Computer {
  constructor(skew) {
    this.skew = skew;
    this.items = new Map();
    this.owner = "";
    this.reload();
  }

  reload(account = "") {
    const { items } = this;
    const storage = {
      getItem: (key) => items.get(key) ?? null,
      setItem: (key, value) => items.set(key, value),
      removeItem: (key) => items.delete(key),
    };
    this.store = new book.BookStore(() => storage, account);
    return this.store;
  }
}

export function play(seed, steps) {
  let state = seed * 2654435761;
  const random = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
  const pick = (list) => list[Math.floor(random() * list.length)];
  const computers = [new Computer(0), new Computer(-3600_000)];
  const [files, acts, joins] = [[], [], []];

  for (let step = 0; step < steps; step++) {
    const computer = pick(computers);
    const person = computer.owner && random() < 0.85 ? computer.owner : pick(PEOPLE);
    const [id, now] = [pick(EXERCISES), 1e12 + 1000 * step + computer.skew];
    const keyed = id !== "assessed";
    const data = () => computer.store.data;
    const change = (edit) => computer.store.change(edit);
    const before = structuredClone(data());
    const entry = () => book.entryOf(data(), id);
    const keepFile = (file) => file && files.push({ ...file, owner: computer.owner });
    const identity = () =>
      pick([
        { name: person, id: person.toUpperCase() },
        { name: person, id: `${person}?` },
        { name: person, id: "" },
      ]);

    const signOut = () => {
      const had = structuredClone(data().answers);
      const file = computer.store.signOut();
      keepFile(file);
      assert.deepEqual(file ? book.parseBook(file.text).answers : {}, had, "all goes into the file");
      assert.doesNotMatch([...computer.items.values()].join(), /\b(ann|bob|cho)\b/i, "nothing stays");
      assert.notEqual(data().sitting, before.sitting);
      computer.owner = "";
    };
    const answer = (checked) => {
      const student = book.numbersOf(data(), id);
      const response = `${person} ${step} ${random() < 0.4 ? "right" : "wrong"} for ${student}.`;
      const given = { response, student, ...(checked && id !== "essay" && { state: "pending" }) };
      change((each) => book.giveAnswer(each, id, given, keyed, now));
      assert.equal(book.onShow(entry()).response, response, "the card shows what was typed");
      if (before.answers[id]?.state !== "right") assert.equal(entry().response, response, "and it counts");
      assert.ok(book.unsavedCount(data()) > 0, "new work is known to be in no file");
    };
    const unchanged = () => assert.deepEqual(counts(data()), counts(before), "what counts is as it was");
    const judge = () => {
      const shown = book.onShow(entry());
      if (shown?.state !== "pending") return;
      const verdict = keyed ? (isRight(shown) ? "right" : "wrong") : "recorded";
      change((each) => book.takeVerdict(each, id, { ...shown, state: verdict }));
    };

    const own = {
      type: () => answer(false),
      check: () => [answer(true), judge()],
      "check with no kernel": () => answer(true),
      "late verdict": judge,
      hint: () => [
        change((each) => book.openHelp(each, id, { hints: (entry().hints ?? 0) + 1 })),
        unchanged(),
      ],
      correct: () => {
        change((each) => book.setStudent(each, identity(), now));
        unchanged();
        const asked = book.onShow(book.entryOf(before, id))?.student ?? data().student.id;
        assert.equal(book.numbersOf(data(), id), asked, "only unanswered exercises get new numbers");
      },
      "own numbers": () => {
        if (!book.counted(entry())) return;
        change((each) => book.takeOwnNumbers(each, id, now));
        assert.equal(book.numbersOf(data(), id), data().student.id);
        unchanged();
      },
      "other version": () => {
        const version = pick(entry().earlier ?? []);
        if (!version) return;
        change((each) => book.useVersion(each, id, version, now));
        assert.equal(book.onShow(entry()).response, version.response);
      },
      save: () => [keepFile(computer.store.save()), unchanged(), assert.equal(book.unsavedCount(data()), 0)],
      "sign out": signOut,
    };
    // Someone who finds another's work on the screen does only these, and answers questions truly.
    const anyone = {
      reload: () => assert.deepEqual(computer.reload().data, before, "a reload changes nothing"),
      "sign in": () => {
        if (data().student.id) return;
        const student = identity();
        if (book.askBeforeSigningIn(data(), student) && computer.owner !== person) signOut();
        change((each) => book.setStudent(each, student, now));
        computer.owner = person;
      },
      load: () => {
        const chosen = pick(files.filter((each) => each.owner === person));
        if (!chosen) return;
        const file = book.parseBook(chosen.text, chosen.name);
        if (book.askBeforeLoading(data(), file) && computer.owner !== person) signOut();
        const mine = structuredClone(data());
        change((each) => book.joinBooks(each, file));
        computer.owner = person;
        for (const [key, one] of [...entries(mine), ...entries(file)]) {
          const joined = data().answers[key];
          if (one.response) assert.ok(responses(joined).includes(one.response), "loading loses no answer");
          if (one.state === "right") assert.equal(joined.state, "right", "nor a point");
          assert.ok(joined.hints >= one.hints);
        }
        joins.push({ files: [book.bookText(mine), chosen.text], counts: Object.fromEntries(counts(data())) });
        const once = counts(data());
        change((each) => book.joinBooks(each, book.parseBook(chosen.text)));
        assert.deepEqual(counts(data()), once, "loading twice is loading once");
      },
    };
    const mine = !computer.owner || computer.owner === person;
    const choices = mine ? { ...own, ...anyone } : anyone;
    const act = pick([...Object.keys(choices), "load", ...(mine ? ["check", "check", "type", "save"] : [])]);
    if (act in own) computer.owner = person;
    try {
      choices[act]();
      for (const [key, each] of entries(data())) {
        for (const response of responses(each).filter(Boolean))
          assert.ok(response.startsWith(computer.owner), "one book, one student");
        if (each.state === "right") assert.ok(isRight(each), "a right answer keeps its numbers");
        if (data().sitting === before.sitting && before.answers[key]?.state === "right") {
          assert.equal(each.state, "right", "a right answer is never lost");
        }
      }
    } catch (error) {
      error.message = `seed ${seed}, step ${step}, ${act}: ${error.message}`;
      throw error;
    }
    acts.push(act);
  }
  for (const { store, owner } of computers) files.push({ ...store.save(), owner });
  return { acts, files, joins };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const seeds = Array.from({ length: Number(process.argv[2]) }, (_, k) => 1000 + k);
  console.log(JSON.stringify(seeds.map((seed) => play(seed, 120))));
}
