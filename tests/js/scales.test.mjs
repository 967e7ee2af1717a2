import assert from "node:assert/strict";
import test from "node:test";
import { load } from "./load.mjs";

const { linearTicks, timeTicks } = load(["_shared/dom.js", "_shared/scales.js"]);
const labels = (ticks) => ticks.map(([, label]) => label);

test("ticks a few eV apart keep their digits", () => {
  assert.deepEqual(labels(linearTicks(6.385, 6.412, 5)), ["6.385", "6.39", "6.395", "6.4", "6.405", "6.41"]);
});

test("midnight shows its date", () => {
  const ticks = timeTicks(Date.UTC(2009, 5, 12, 22), Date.UTC(2009, 5, 13, 2), 2);
  assert.deepEqual(labels(ticks), ["22:00", "06-13", "02:00"]);
});
