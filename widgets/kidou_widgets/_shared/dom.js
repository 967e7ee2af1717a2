// Building blocks for every widget's DOM. Text always goes in as text, never as HTML.

function h(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag || "div");
  node.classList.add(...classes);
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) node.addEventListener(key.slice(2), value);
    else if (key === "style") Object.assign(node.style, value);
    else if (key in node && !["list", "form", "role"].includes(key)) node[key] = value;
    else if (value !== undefined) node.setAttribute(key, value);
  }
  node.append(...children.flat().filter((child) => child || child === 0));
  return node;
}

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const fill = (template, values) => template.replace(/\{(\w+)\}/g, (_, key) => values[key]);
const grouped = (value) => Math.round(value).toLocaleString("en-US");
const utc = (ms) => new Date(Math.round(ms)).toISOString().slice(0, 19).replace("T", " ");

function digits(value, count = 3) {
  if (!Number.isFinite(value)) return "–";
  return Math.abs(value) >= 10 ** count ? grouped(value) : value.toPrecision(count);
}

/** A binary buffer from Python as a typed array. It is copied, as it may not be aligned. */
function typed(view, Type = Float64Array) {
  return new Type(view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength));
}

/** The number of sorted values that are at most `value`. */
function bisect(sorted, value) {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

const button = (label, onclick, more = {}) =>
  h("button.k-button", { type: "button", onclick, ...more }, label);
const signButton = (sign, title, onclick) => button(sign, onclick, { title, "aria-label": title });
const labelled = (label, control) => h("label.k-field", {}, h("span", {}, label), control);
const legendEntry = (background, label) => h(".k-legend", {}, h("i.k-swatch", { style: { background } }), label);

/** A hidden input, which gives `take` the files that are chosen. The same file can be chosen again. */
function filePicker(take, attributes = {}) {
  const picker = h("input", { type: "file", hidden: true, ...attributes });
  picker.onchange = async () => {
    if (picker.files.length) await take(...picker.files);
    picker.value = "";
  };
  return picker;
}

/** One that sends its file to `uploaded` in _file_bar.py, but only the size if that is over the trait `_most`. */
const uploadPicker = (view, type, more) =>
  filePicker(async (file) => {
    const content = await file.slice(0, file.size > view.get("_most") ? 1 : undefined).arrayBuffer();
    view.ask(type, { ...more(), name: file.name, size: file.size }, [content]);
  });

/** A listener, since an `onkeydown` that returns false would swallow every other key. */
function onEnter(input, action) {
  input.addEventListener("keydown", (event) => event.key === "Enter" && !event.isComposing && action());
}

function setOptions(select, options, value) {
  select.replaceChildren(...options.map(([key, label]) => h("option", { value: key }, label)));
  select.value = value;
}

/** With the kernel gone this would throw, and the page has its own way to say so. */
function saveChanges(model) {
  try {
    model.save_changes();
  } catch {}
}

/** What every widget's `render` starts from: its text, its traits, and its own clean-up. */
class View {
  constructor(model, el, name) {
    this.model = model;
    this.text = model.get("_text");
    this.token = String(Math.random());
    this.cleanups = [];
    this.closed = false;
    this.root = h(`.kidou.${name}`, { lang: model.get("_language") });
    // JupyterLab would otherwise take keys such as the arrows and 0 for its own commands.
    this.root.dataset.lmSuppressShortcuts = "true";
    el.append(this.root);
  }

  get(name) {
    return this.model.get(name);
  }

  /** Write traits. */
  set(values) {
    for (const [name, value] of Object.entries(values)) this.model.set(name, value);
    saveChanges(this.model);
  }

  send(type, content = {}, buffers = []) {
    try {
      this.model.send({ type, token: this.token, ...content }, undefined, buffers);
    } catch {}
  }

  /** Call `action` now, and whenever one of these traits changes. */
  watch(names, action) {
    for (const name of names.split(" ")) this.model.on(`change:${name}`, () => action());
    action();
  }

  receive(type, action) {
    this.model.on("msg:custom", (message, buffers) => {
      if (message.type === type) action(message, buffers);
    });
  }

  onResize(node, action) {
    const observer = new ResizeObserver(() => node.clientWidth && action());
    observer.observe(node);
    this.cleanups.push(() => observer.disconnect());
  }

  /** Tell `action` whether a node is in sight, at first and whenever that changes. */
  onSight(node, action) {
    const observer = new IntersectionObserver((entries) => action(entries.at(-1).isIntersecting));
    observer.observe(node);
    this.cleanups.push(() => observer.disconnect());
  }

  /** A function that runs `action` at most once a frame. */
  eachFrame(action) {
    let waiting = false;
    return () => {
      if (waiting) return;
      waiting = true;
      requestAnimationFrame(() => {
        waiting = false;
        if (!this.closed) action();
      });
    };
  }

  checkbox(name, label) {
    const box = h("input", { type: "checkbox", onchange: () => this.set({ [name]: box.checked }) });
    box.dataset.trait = name;
    this.watch(name, () => (box.checked = this.get(name)));
    return h("label.k-field", {}, box, h("span", {}, label));
  }

  /** A menu for a trait. `options()` gives [value, label] pairs, and depends on `watched`. */
  menu(name, label, options, watched = "") {
    const select = h("select", { onchange: () => this.set({ [name]: JSON.parse(select.value) }) });
    select.dataset.trait = name;
    this.watch(`${name} ${watched}`.trim(), () => {
      const keyed = options().map(([value, text]) => [JSON.stringify(value), text]);
      setOptions(select, keyed, JSON.stringify(this.get(name)));
    });
    return labelled(label, select);
  }

  /** A menu of the numbers `usual()` and the trait's own, in order. `caption` gives each one's label. */
  numberMenu(name, label, usual, caption, watched = "") {
    const numbers = () => [...new Set([...usual(), this.get(name)])].sort((a, b) => a - b);
    return this.menu(name, label, () => numbers().map((number) => [number, caption(number)]), watched);
  }

  /** The buttons that call `zoom(inwards)` and `zoom(outwards)`. */
  zoomButtons(zoom, inwards, outwards) {
    return [signButton("+", this.text.zoom_in, () => zoom(inwards)), signButton("−", this.text.zoom_out, () => zoom(outwards))];
  }

  /** Make the root a card. Its head names the data too, with a badge if they are simulated. */
  card(title, tools, ...content) {
    const origin = h("span.k-origin");
    this.watch("_origin", () => {
      const { title = "", simulated } = this.get("_origin");
      origin.replaceChildren(simulated ? h("span.k-badge", {}, this.text.simulated) : "", h("span", { title }, title));
    });
    this.root.classList.add("k-card");
    this.root.append(h(".k-head", {}, h("span.k-title", {}, title), origin, h(".k-tools", {}, tools)), ...content);
  }

  /** Send, and if the answer is slow to come, say that Python is at work. */
  ask(type, content = {}, buffers = []) {
    clearTimeout(this.slow);
    this.slow = setTimeout(() => this.page.gone || this.showWork?.({ title: this.text.working }), 400);
    this.send(type, { ...content, awaited: true }, buffers);
  }

  /** The widget's own errors and remarks, and the progress of its long work. */
  notes() {
    const node = h(".k-notes", { role: "status" });
    const [doing, meter] = [h("span"), h("progress", { max: 1 })];
    const stop = button(this.text.stop, () => this.send("stop"));
    const work = h(".k-field.k-work", {}, h("label.k-field", {}, doing, meter), stop);
    this.showWork = ({ title, fraction, stoppable }) => {
      stop.hidden = !stoppable;
      clearTimeout(this.slow);
      if (!title) return work.remove();
      setText(doing, title);
      if (fraction === undefined) meter.removeAttribute("value");
      else meter.value = fraction;
      if (!work.isConnected) node.prepend(work);
    };
    this.receive("work", this.showWork);
    this.watch("_notes", () => {
      node.replaceChildren(...this.get("_notes").map(([kind, text]) => h(`.k-note.k-${kind}`, {}, text)));
    });
    if (this.get("_job")) this.watch("_job _notes", () => this.showWork(this.get("_job")));
    return node;
  }

  modelOf(reference) {
    return modelFor(this.model, reference);
  }

  /** Show another widget inside `parent`, and return its view. */
  async mount(reference, parent, prepare) {
    const child = await viewIn(this.model, reference, parent, prepare);
    this.cleanups.push(() => child.remove());
    return child;
  }

  close() {
    this.closed = true;
    this.cleanups.splice(0).forEach((cleanup) => cleanup());
  }
}

/** The default export of a widget whose `build(view)` fills `view.root`. */
function widget(name, build) {
  const hearing = new Map();
  return {
    initialize({ model }) {
      hearing.set(model.get("_comm_id"), keepHearing(model)); // it waits for this function to return
    },
    async render({ model, el }) {
      await hearing.get(model.get("_comm_id")); // a view reads some of the state only once
      const view = new View(model, el, name);
      joinPage(view);
      guardSliders(view.root);
      await build(view);
      return () => view.close();
    },
  };
}

function download(name, parts, type = "application/octet-stream") {
  const url = URL.createObjectURL(new Blob(parts, { type }));
  h("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60000);
}

/** Save the files that Python sends, in pieces, to the view that asked for them. */
function acceptDownloads(view) {
  let pieces = [];
  view.receive("download", (message, buffers) => {
    if (message.token !== view.token) return;
    pieces.push(...buffers);
    if (message.last) download(message.name, pieces.splice(0));
  });
}
