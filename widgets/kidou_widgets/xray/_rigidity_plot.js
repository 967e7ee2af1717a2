export default widget("k-rigidity", async (view) => {
  const { text } = view;
  const box = h(".k-plot.k-stage", { role: "img", "aria-label": text.title });
  const legend = h(".k-row");
  const remark = h("span.k-readout.k-soft");
  let sets = [];
  let place = null;

  const table = () => [
    ["time_utc", "sensor", "cor_gv", "rate", "error"],
    ...sets.flatMap((set) =>
      Array.from(set.time, (time, i) => [new Date(time).toISOString(), set.name, set.cor[i], set.rate[i], set.error[i]]),
    ),
  ];
  const tools = h(".k-tools", {}, view.checkbox("log_scale", text.log), button(text.reset, () => view.send("reset")));
  tools.append(...saveButtons(view, "rate_against_rigidity", table));
  view.root.classList.add("k-card");
  view.root.append(h(".k-head", {}, h("span.k-title", {}, text.title), view.origin(), tools), box);
  const plot = await Plot.mount(view, view.get("_figure"), box);
  box.append(legend, remark);

  function mark(time) {
    if (!place) return;
    for (const { time: times, cor, rate, width, ring } of sets) {
      const i = bisect(times, time + width / 2) - 1;
      ring.hidden = i < 0 || time > times[i] + width / 2;
      if (!ring.hidden) ring.style.transform = `translate(${plot.left(cor[i])}px, ${plot.top(place(rate[i]))}px)`;
    }
    setText(remark, sets.length && sets.every(({ ring }) => ring.hidden) ? text.left_out : "");
  }
  const cursor = await followClock(view, view.get("clock"), mark);

  const draw = view.eachFrame(() => {
    box.style.minHeight = `${view.get("height")}px`;
    plot.measure();
    if (plot.width < 20) return;
    const span = (key, log) => sets.reduce((range, set) => extent(set[key], 0, set[key].length, log, range), [Infinity, -Infinity]);
    const [low, high] = span("cor", false);
    const x = high >= low ? [Math.floor(low), Math.floor(high) + 1] : [0, 16];
    plot.setX(x, linearTicks(...x, plot.width / 60));
    place = plot.fitY(...span("rate", view.get("log_scale")), view.get("log_scale"));
    plot.marks.forEach((_, index) => {
      // A line of no length with round caps is a dot, and one path of them draws at once.
      const [xs, ys, seen] = [[], [], new Set()];
      sets[index]?.cor.forEach((cor, i) => {
        const y = place(sets[index].rate[i]);
        const pixel = Math.round(plot.left(cor) / 2) * 4096 + Math.round(plot.top(y) / 2);
        if (seen.has(pixel)) return;
        seen.add(pixel);
        xs.push(cor, cor, cor);
        ys.push(y, y, NaN);
      });
      plot.setLine(index, xs, ys);
    });
    mark(cursor.time);
  });

  view.watch("_data", () => {
    for (const { ring } of sets) ring.remove();
    sets = (view.get("_data").sets ?? []).map((set) => ({
      ...set,
      ...Object.fromEntries(["time", "cor", "rate", "error"].map((key) => [key, typed(set[key])])),
      ring: box.appendChild(h(".k-ring", { hidden: true, style: { background: set.colour } })),
    }));
    legend.replaceChildren(
      ...sets.map(({ name, colour }) => h(".k-legend", {}, h("i.k-swatch", { style: { background: colour } }), name)),
    );
    draw();
  });
  view.watch("log_scale height", draw);
  view.onResize(box, draw);
});
