// The answer book under seeded random hands, against the rules of docs/answers.md.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import test from "node:test";
import { book, Computer, play } from "./book_world.mjs";

const sample = (version) =>
  readFileSync(new URL(`../samples/answers-${version}.json`, import.meta.url), "utf8");

test("the rules hold through 300 random sequences, in which every act has its turn", () => {
  const seen = new Map();
  for (let seed = 1; seed <= 300; seed++) {
    for (const act of play(seed, 120).acts) seen.set(act, (seen.get(act) ?? 0) + 1);
  }
  assert.equal(seen.size, 13);
  assert.ok(Math.min(...seen.values()) > 100, JSON.stringify([...seen]));
});

test("format 1 opens whole, and what counted in it still counts", () => {
  const [old, opened] = [JSON.parse(sample(1)), book.parseBook(sample(1))];
  assert.deepEqual([opened.student, opened.exported], [old.student, old.exported]);
  assert.deepEqual(Object.keys(opened.answers), Object.keys(old.answers));
  for (const [id, { draft, ...entry }] of Object.entries(old.answers)) {
    for (const [key, value] of Object.entries(entry)) assert.deepEqual(opened.answers[id][key], value);
    assert.equal(opened.answers[id].trial?.response, draft);
    assert.equal(opened.answers[id].student, "S001");
  }
  const drafted = { ...old, answers: { a: { draft: "5 km", updated: 7 }, b: { hints: 1, updated: 9 } } };
  const { a, b } = book.parseBook(JSON.stringify(drafted)).answers;
  assert.deepEqual([a.response, a.state, book.counted(b), b.hints], ["5 km", undefined, undefined, 1]);
});

test("format 2 opens whole", () => {
  assert.deepEqual(JSON.parse(book.bookText(book.parseBook(sample(2)))), JSON.parse(sample(2)));
});

test("a hint that made a wrong answer newer in format 1 does not make it count", () => {
  const file = (entry) => book.parseBook(JSON.stringify({ ...JSON.parse(sample(1)), answers: { a: entry } }));
  const right = () => file({ response: "1 km", state: "right", updated: 5 });
  const wrong = () => file({ response: "2 km", state: "wrong", updated: 9, hints: 1 });
  for (const [mine, theirs] of [
    [right(), wrong()],
    [wrong(), right()],
  ]) {
    book.joinBooks(mine, theirs);
    assert.deepEqual([mine.answers.a.response, mine.answers.a.hints], ["1 km", 1]);
  }
});

test("an answer on an assessed page replaces a right one from practice, for good", () => {
  const mine = book.blankBook();
  book.giveAnswer(mine, "a", { response: 1, student: "", state: "right" }, true, 1);
  const practice = structuredClone(mine);
  book.giveAnswer(mine, "a", { response: 2, student: "" }, false, 2);
  book.joinBooks(mine, practice);
  assert.deepEqual([mine.answers.a.response, mine.answers.a.earlier.map((each) => each.response)], [2, [1]]);
});

test("what is not a book is named, and a store never writes over it", () => {
  const later = JSON.stringify({ ...JSON.parse(sample(2)), version: 3 });
  assert.equal(book.parseBook(later), "newer_version");
  for (const text of ["", "{", "[]", "null", sample(2).slice(0, 200), later.replace("kidou-answers", "x")]) {
    assert.equal(book.parseBook(text), "not_answers");
  }
  const computer = new Computer(0);
  computer.items.set("kidou-answers", later);
  computer.reload().change((data) => book.giveAnswer(data, "a", { response: "x", student: "" }, true, 1));
  assert.deepEqual(
    [computer.items.get("kidou-answers"), computer.store.data.answers.a.response],
    [later, "x"],
  );
  assert.equal(computer.store.trouble, "unreadable");
});

test("with no storage at all, the answers still reach the file", () => {
  const store = new book.BookStore(() => assert.fail("blocked"));
  for (const id of "ab")
    store.change((data) => book.giveAnswer(data, id, { response: id, student: "" }, true, 1));
  assert.equal(store.trouble, "no_storage");
  assert.deepEqual(Object.keys(JSON.parse(store.save().text).answers), ["a", "b"]);
});

test("on a hub each account has its own book, and takes over only its own earlier one", () => {
  const computer = new Computer(0);
  computer.items.set("kidou-answers", sample(1));
  const other = computer.reload("s002");
  assert.deepEqual([other.data.student.id, other.data.answers, other.stray.student.id], ["s002", {}, "S001"]);
  const owner = computer.reload("s001");
  assert.deepEqual([Object.keys(owner.data.answers).length, owner.data.student.name], [6, "見本"]);
  assert.deepEqual([computer.reload("s002").stray, computer.store.data.answers], [undefined, {}]);
});

test("a folder's autosave is followed where it is later, and joined where both have changed", () => {
  const [one, two] = [new Computer(0).store, new Computer(0).store];
  const type = (store, id, response, now) =>
    store.change((data) => book.giveAnswer(data, id, { response, student: "" }, true, now));
  const follow = (store, from) =>
    store.change((data) => book.catchUp(data, book.parseBook(book.bookText(from.data))), false);
  type(one, "essay", "first", 1);
  follow(two, one);
  type(two, "essay", "", 2);
  follow(one, two);
  assert.deepEqual([one.data.answers.essay.response, one.data.answers.essay.earlier], ["", undefined]);
  type(one, "essay", "here", 3);
  type(two, "essay", "there", 4);
  type(two, "more", "x", 4);
  follow(one, two);
  follow(two, one);
  for (const { answers } of [one.data, two.data]) {
    assert.deepEqual([answers.essay.response, answers.essay.earlier[0].response], ["there", "here"]);
    assert.equal(answers.more.response, "x");
  }
});
