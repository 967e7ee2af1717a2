import assert from "node:assert/strict";
import test from "node:test";
import { load } from "./load.mjs";

const { Gestures, wheelRule } = load(["_shared/dom.js", "_shared/gesture.js"]);
const finger = (x, y) => ({ x, y, touch: true });

/** Gestures that write down what they are told to do. */
function recorded() {
  const log = [];
  const motion = (name) => (from) => {
    log.push(`${name} ${from.x},${from.y}`);
    return {
      move: (to, scale) => log.push(`move ${to.x},${to.y} ×${scale}`),
      end: () => log.push("end"),
      cancel: () => log.push("cancel"),
    };
  };
  const tap = ({ x, y }) => log.push(`tap ${x},${y}`);
  return [new Gestures({ tap, drag: motion("drag"), pinch: motion("pinch") }), log];
}

test("a finger may wobble further than a mouse and still tap", () => {
  for (const [touch, expected] of [
    [true, ["tap 0,0"]],
    [false, ["drag 0,0", "move 6,0 ×1", "end"]],
  ]) {
    const [gestures, log] = recorded();
    gestures.down(1, { x: 0, y: 0, touch });
    gestures.move(1, { x: 6, y: 0, touch });
    gestures.up(1);
    gestures.lose(1);
    assert.deepEqual(log, expected);
  }
});

test("a swipe that belongs to the page does nothing, however it ends", () => {
  for (const ending of ["up", "lose"]) {
    const [gestures, log] = recorded();
    gestures.down(1, finger(0, 0), true);
    gestures.move(1, finger(5, -40));
    gestures[ending](1);
    assert.deepEqual(log, []);
  }
});

test("a drag that began sideways may go on upwards", () => {
  const [gestures, log] = recorded();
  gestures.down(1, finger(0, 0), true);
  gestures.move(1, finger(20, 0));
  gestures.move(1, finger(20, -90));
  gestures.up(1);
  assert.deepEqual(log, ["drag 0,0", "move 20,0 ×1", "move 20,-90 ×1", "end"]);
});

test("a cancelled drag neither ends nor starts again, and the next one works", () => {
  for (const cancel of [(gestures) => gestures.lose(1), (gestures) => gestures.cancel()]) {
    const [gestures, log] = recorded();
    gestures.down(1, finger(0, 0));
    gestures.move(1, finger(0, 30));
    cancel(gestures);
    gestures.move(1, finger(0, 60));
    gestures.up(1);
    gestures.down(2, finger(7, 7));
    gestures.up(2);
    assert.deepEqual(log, ["drag 0,0", "move 0,30 ×1", "cancel", "tap 7,7"]);
  }
});

test("a second finger takes back the drag and pinches, and the finger left behind is idle", () => {
  const [gestures, log] = recorded();
  gestures.down(1, finger(0, 0));
  gestures.move(1, finger(20, 0));
  gestures.down(2, finger(60, 0));
  gestures.move(2, finger(100, 0));
  gestures.up(2);
  gestures.lose(2);
  gestures.move(1, finger(90, 0));
  gestures.up(1);
  assert.deepEqual(log, ["drag 0,0", "move 20,0 ×1", "cancel", "pinch 40,0", "move 60,0 ×2", "end"]);
});

test("a third finger cancels a pinch", () => {
  const [gestures, log] = recorded();
  for (const id of [1, 2, 3]) gestures.down(id, finger(20 * id, 0));
  for (const id of [1, 2, 3]) gestures.up(id);
  assert.deepEqual(log, ["pinch 30,0", "cancel"]);
});

test("the wheel goes back to the page once all is in sight and it has rested", () => {
  let [focused, all] = [false, true];
  const zooms = wheelRule({ matches: () => focused }, () => all);
  assert.equal(zooms({ deltaY: -100, timeStamp: 0 }), false);
  assert.equal(zooms({ deltaY: -100, timeStamp: 0, ctrlKey: true }), true);
  [focused, all] = [true, false];
  assert.equal(zooms({ deltaY: 100, timeStamp: 1000 }), true);
  all = true;
  assert.equal(zooms({ deltaY: 100, timeStamp: 1100 }), true);
  assert.equal(zooms({ deltaY: 100, timeStamp: 2000 }), false);
  assert.equal(zooms({ deltaY: -100, timeStamp: 2100 }), true);
});
