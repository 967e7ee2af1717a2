// Taps, drags, pinches and the wheel. A gesture that is cancelled leaves everything as it was.

/**
 * A pointer's place, in pixels from the node's top left corner.
 * @typedef {{x: number, y: number, touch?: boolean, shift?: boolean}} Spot
 *
 * A drag or a pinch under way. `move` only shows it, `end` acts, and `cancel` takes back what was
 * shown. A pinch is at the middle of its fingers, and its `scale` grows from 1 as they spread.
 * @typedef {{move(to: Spot, scale: number): void, end?(): void, cancel(): void}} Motion
 *
 * @typedef {object} Actions
 * @property {(at: Spot) => void} [tap]
 * @property {(from: Spot) => Motion | undefined} [drag]
 * @property {(from: Spot) => Motion | undefined} [pinch]
 */

/** How far a pointer may stray and still make a tap. */
const SLOP_PX = { mouse: 3, touch: 10 };
const WHEEL_REST_MS = 400;

/** Tells taps, drags and pinches apart. It knows nothing of the page. */
class Gestures {
  /** @param {Actions} actions */
  constructor(actions) {
    this.actions = actions;
    /** @type {Map<number, Spot>} */
    this.pointers = new Map();
    /** @type {"tap" | "stray" | "drag" | "pinch" | "over"} */
    this.state = "over";
    /** @type {Motion | undefined} */
    this.motion = undefined;
    /** @type {Spot} */
    this.from = { x: 0, y: 0 };
    this.scrolls = false;
    this.firstSpread = 1;
  }

  /**
   * @param {number} id
   * @param {Spot} at
   * @param {boolean} scrolls Whether a swipe up or down belongs to the page.
   */
  down(id, at, scrolls = false) {
    this.pointers.set(id, at);
    this.cancel();
    if (this.pointers.size === 1) {
      this.state = "tap";
      this.from = at;
      this.scrolls = scrolls;
    } else if (this.pointers.size === 2) {
      const [middle, spread] = this.fingers();
      this.state = "pinch";
      this.firstSpread = spread;
      this.motion = this.actions.pinch?.(middle);
    }
  }

  /**
   * @param {number} id
   * @param {Spot} to
   */
  move(id, to) {
    if (!this.pointers.has(id)) return;
    this.pointers.set(id, to);
    const [across, down] = [Math.abs(to.x - this.from.x), Math.abs(to.y - this.from.y)];
    const slop = this.from.touch ? SLOP_PX.touch : SLOP_PX.mouse;
    if (this.state === "tap" && Math.hypot(across, down) > slop) this.state = "stray";
    if (this.state === "stray" && (!this.scrolls || across > down)) {
      this.state = "drag";
      this.motion = this.actions.drag?.(this.from);
    }
    if (this.state === "drag") this.motion?.move(to, 1);
    if (this.state === "pinch") {
      const [middle, spread] = this.fingers();
      this.motion?.move(middle, spread / this.firstSpread);
    }
  }

  /** @param {number} id */
  up(id) {
    if (!this.pointers.delete(id)) return;
    const { state, motion } = this;
    this.state = "over";
    this.motion = undefined;
    if (state === "tap") this.actions.tap?.(this.from);
    else motion?.end?.();
  }

  /**
   * The browser has taken a pointer away. After `up`, this is no news.
   * @param {number} id
   */
  lose(id) {
    if (this.pointers.delete(id)) this.cancel();
  }

  cancel() {
    const { motion } = this;
    this.state = "over";
    this.motion = undefined;
    motion?.cancel();
  }

  /** @returns {[middle: Spot, spread: number]} */
  fingers() {
    const [a, b] = this.pointers.values();
    const middle = { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, touch: true };
    return [middle, Math.max(Math.hypot(a.x - b.x, a.y - b.y), SLOP_PX.touch)];
  }
}

/**
 * @param {Element} node
 * @param {MouseEvent & {pointerType?: string}} event
 * @returns {Spot}
 */
function spotOf(node, event) {
  const { left, top } = node.getBoundingClientRect();
  const touch = event.pointerType === "touch" || event.pointerType === "pen";
  return { x: event.clientX - left, y: event.clientY - top, touch, shift: event.shiftKey };
}

/**
 * Follow the pointers on a node. Its `touch-action` says whether a swipe scrolls the page.
 * @param {HTMLElement} node
 * @param {Actions} actions
 */
function onGestures(node, actions) {
  const gestures = new Gestures(actions);
  node.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    const at = spotOf(node, event);
    node.setPointerCapture(event.pointerId);
    gestures.down(event.pointerId, at, at.touch && getComputedStyle(node).touchAction !== "none");
  });
  node.addEventListener("pointermove", (event) => {
    if (gestures.pointers.size) gestures.move(event.pointerId, spotOf(node, event));
  });
  node.addEventListener("pointerup", (event) => gestures.up(event.pointerId));
  node.addEventListener("pointercancel", (event) => gestures.lose(event.pointerId));
  node.addEventListener("lostpointercapture", (event) => gestures.lose(event.pointerId));
  node.addEventListener("keydown", (event) => event.key === "Escape" && gestures.cancel());
  node.addEventListener("contextmenu", (event) => {
    // A finger that rests before it drags is not asking for a menu.
    if (gestures.pointers.size && gestures.from.touch) event.preventDefault();
    else gestures.cancel();
  });
}

/**
 * Whether a turn of the wheel is for zooming. It scrolls the page until the node has been clicked
 * or Ctrl is held, and again once the node shows all that it has and the wheel has rested.
 * @param {Element} node
 * @param {() => boolean} showsAll
 * @returns {(event: WheelEvent) => boolean}
 */
function wheelRule(node, showsAll) {
  let last = -Infinity;
  return ({ ctrlKey, deltaY, timeStamp }) => {
    const spent = deltaY > 0 && showsAll() && timeStamp - last > WHEEL_REST_MS;
    const zooms = ctrlKey || (node.matches(":focus") && deltaY !== 0 && !spent);
    if (zooms) last = timeStamp;
    return zooms;
  };
}

/**
 * @param {HTMLElement} node
 * @param {() => boolean} showsAll
 * @param {(factor: number, about: Spot) => void} widen Under 1, the factor zooms in.
 */
function onWheel(node, showsAll, widen) {
  const zooms = wheelRule(node, showsAll);
  /** @param {WheelEvent} event */
  const turn = (event) => {
    if (!zooms(event)) return;
    event.preventDefault();
    widen(Math.exp(clamp(event.deltaY, -150, 150) / 300), spotOf(node, event));
  };
  node.addEventListener("wheel", turn, { passive: false });
}

/**
 * A slider jumps to a finger as it lands, even to one that goes on to scroll the page. So the
 * sliders of a widget say nothing until the finger moves sideways or lifts, and a cancelled one
 * goes back.
 * @param {HTMLElement} root
 */
function guardSliders(root) {
  /** @param {PointerEvent} down */
  function guard(down) {
    const slider = /** @type {HTMLInputElement} */ (down.target);
    if (down.pointerType === "mouse" || slider.type !== "range" || slider.closest(".kidou") !== root) return;
    const before = slider.value;
    /** @type {"held" | "live" | "cancelled"} */
    let state = "held";
    const done = new AbortController();
    const options = { capture: true, signal: done.signal };
    /** @param {string[]} types */
    const tell = (...types) => {
      for (const type of types) slider.dispatchEvent(new Event(type, { bubbles: true }));
    };
    const release = () => {
      if (state !== "held") return;
      state = "live";
      if (slider.value !== before) tell("input");
    };
    /** @param {Event} event */
    const hush = (event) => {
      if (state === "live") return;
      event.stopImmediatePropagation();
      if (state === "cancelled") slider.value = before;
    };
    /** @param {PointerEvent} event */
    const move = ({ clientX, clientY }) => {
      const across = Math.abs(clientX - down.clientX);
      if (across > Math.max(SLOP_PX.touch, Math.abs(clientY - down.clientY))) release();
    };
    const cancel = () => {
      slider.value = before;
      if (state === "live") tell("input", "change");
      state = "cancelled";
    };
    // The slider goes on hearing a cancelled finger until it leaves the screen.
    const finish = () => setTimeout(() => done.abort());
    const lift = () => {
      release();
      finish();
    };
    slider.addEventListener("pointermove", move, options);
    slider.addEventListener("pointerup", lift, options);
    slider.addEventListener("pointercancel", cancel, options);
    for (const type of ["input", "change"]) slider.addEventListener(type, hush, options);
    for (const type of ["touchend", "touchcancel", "keydown", "mousedown"]) {
      slider.addEventListener(type, type.startsWith("touch") ? finish : () => done.abort(), options);
    }
  }
  root.addEventListener("pointerdown", guard, true);
}
