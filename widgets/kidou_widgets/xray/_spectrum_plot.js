class Bands {
  constructor(view) {
    const { text } = view;
    this.view = view;
    this.stage = h(".k-plot.k-stage", { tabIndex: 0, role: "application", "aria-label": `${text.title}. ${text.keys}` });
    this.empty = h(".k-empty", {}, text.empty);
    this.value = h("span.k-soft");
    this.redraw = view.eachFrame(() => this.draw());
    this.stage.onpointermove = (event) => this.read(event.clientX - this.stage.getBoundingClientRect().left);
  }

  get plot() {
    return this.figure?.x && this.figure;
  }

  load() {
    const { first, gain, counts, backdrop } = this.view.get("_data");
    setText(this.value, "");
    if (!counts) return;
    const group = this.view.get("group");
    const [zero, step] = (this.gain = gain ?? [0, 1]);
    const binned = (buffer) => {
      const raw = typed(buffer, Uint32Array);
      const y = new Float64Array(Math.ceil(raw.length / group));
      raw.forEach((count, channel) => (y[Math.floor(channel / group)] += count));
      return { x: y.map((_, i) => zero + step * (first + i * group + (group - 1) / 2)), y, width: step * group };
    };
    this.lines = [backdrop && binned(backdrop), binned(counts)];
    this.label = gain ? this.view.text.energy : this.view.text.channel;
    const whole = [zero + step * (first - 0.5), zero + step * (first + counts.byteLength / 4 - 0.5)];
    if (String(whole) !== String(this.whole)) this.range = this.whole = whole;
    this.narrowest = 16 * step;
    this.empty.hidden = this.lines.some((line) => line?.y.some(Boolean));
    this.redraw();
  }

  show(range) {
    this.range = range;
    this.redraw();
  }

  select(span) {
    const [low, high] = span.map((x) => Math.round((x - this.gain[0]) / this.gain[1]));
    this.view.set({ selection: [Math.max(low, this.view.get("_data").first), high] });
  }

  read(left) {
    if (!this.plot) return;
    const { x, y, width } = this.lines[1];
    const i = clamp(bisect(x, this.plot.xAt(left) + width / 2) - 1, 0, x.length - 1);
    setText(this.value, `${digits(x[i])}${this.view.get("_data").gain ? " keV" : ""}: ${grouped(y[i])}`);
  }

  draw() {
    const { figure, range } = this;
    this.stage.style.height = `${this.view.get("height")}px`;
    figure.measure();
    if (!this.lines || figure.width < 20) return;
    const log = this.view.get("log_scale");
    figure.setX(range, linearTicks(...range, figure.width / 60), this.label);
    let values;
    for (const { x, y } of this.lines.filter(Boolean)) values = extent(y, bisect(x, range[0]), bisect(x, range[1]), log, values);
    const place = figure.fitY(...values, log);
    this.lines.forEach((line, index) => figure.setLine(index, ...(line ? binsInSight(line, figure, place) : [[], []])));
  }

  table() {
    const { x, y } = this.lines?.[1] ?? { x: [] };
    return [[this.view.get("_data").gain ? "energy_kev" : "channel", "counts"], ...Array.from(x, (at, i) => [at, y[i]])];
  }
}

export default widget("k-spectrum", async (view) => {
  const { text } = view;
  const bands = new Bands(view);
  const navigator = new Navigator(view, bands.stage, bands);
  const tools = h(".k-tools", {}, navigator.buttons(), button(text.reset, () => view.send("reset")));
  tools.append(...saveButtons(view, "spectrum", () => bands.table()));
  const groups = () => [...new Set([1, 2, 4, 8, 16, 32, 64, view.get("group")])].sort((a, b) => a - b).map((n) => [n, String(n)]);
  view.root.classList.add("k-card");
  view.root.append(
    h(".k-head", {}, h("span.k-title", {}, text.title), view.origin(), tools),
    bands.stage,
    h(".k-tools", {}, view.menu("group", text.group, groups), view.checkbox("log_scale", text.log), bands.value),
  );
  bands.figure = await Plot.mount(view, view.get("_figure"), bands.stage);
  bands.stage.append(bands.empty);
  view.watch("_data group", () => bands.load());
  view.watch("log_scale height", bands.redraw);
  view.watch("selecting", () => (bands.stage.style.cursor = view.get("selecting") ? "crosshair" : "grab"));
  view.receive("home", () => bands.show(bands.whole));
  view.onResize(bands.stage, bands.redraw);
});
