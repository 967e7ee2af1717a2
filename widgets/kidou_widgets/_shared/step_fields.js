// The controls for a step's parameters. Each is {node, show(field)}, and calls edit(value, gesture).

/** A grade's pattern of lit pixels. Grades 7 and 10 also have charge beyond the 3×3. */
function gradePattern(grade, lit) {
  const cells = PHAS_ORDER.map((pixel) => h(pixel === 0 ? "i.k-peak" : lit.includes(pixel) ? "i.k-lit" : "i"));
  return h(grade === 7 || grade === 10 ? "span.k-pattern.k-beyond" : "span.k-pattern", {}, cells);
}

const toggled = (list, item) => (list.includes(item) ? list.filter((each) => each !== item) : [...list, item]);

const FIELDS = {
  text(field, edit, text) {
    const input = h("input.k-code", { type: "text", spellcheck: false });
    const apply = () => edit(input.value);
    onEnter(input, () => apply());
    let known;
    return {
      node: h(".k-line", {}, labelled(field.label, input), button(text.apply, apply)),
      // What was typed stays after a mistake, so that it can be mended.
      show: ({ value }) => value !== known && (input.value = known = value),
    };
  },

  slider(field, edit) {
    const [min, max, step] = field.span;
    const range = h("input", { type: "range", min, max, step });
    const number = h("input", { type: "number", step, "aria-label": field.label });
    let gesture = null;
    range.oninput = () => edit((number.value = range.value), (gesture ??= String(Math.random())));
    range.onchange = () => (gesture = null);
    number.onchange = () => edit(number.value);
    return {
      node: h(".k-line", {}, labelled(field.label, range), number),
      show: ({ value }) => gesture || (range.value = number.value = value),
    };
  },

  grades(field, edit) {
    let kept;
    const buttons = field.items.map(([grade, name, lit]) => {
      const choose = () => edit((kept = toggled(kept, grade)));
      return button([gradePattern(grade, lit), String(grade)], choose, { title: name, "aria-label": `${grade}: ${name}` });
    });
    return {
      node: h("fieldset.k-grades", {}, h("legend", {}, field.label), buttons),
      show({ value }) {
        kept = value;
        field.items.forEach(([grade], i) => buttons[i].setAttribute("aria-pressed", kept.includes(grade)));
      },
    };
  },

  bits(field, edit) {
    let kept;
    const boxes = field.items.map(([bit]) => h("input", { type: "checkbox", onchange: () => edit((kept = toggled(kept, bit))) }));
    const rows = field.items.map(([bit, name], i) => h("label", {}, boxes[i], h("b", {}, String(bit)), name));
    const strip = h("span.k-bit-strip", { "aria-hidden": "true" });
    return {
      node: h("details.k-bits", {}, h("summary", {}, field.label, strip), h("div", {}, rows)),
      show({ value }) {
        kept = value;
        field.items.forEach(([bit], i) => (boxes[i].checked = kept.includes(bit)));
        const cell = (bit) => h(kept.includes(bit) ? "i.k-lit" : "i", { title: String(bit) });
        strip.replaceChildren(...Array.from({ length: 32 }, (_, i) => cell(31 - i)));
      },
    };
  },
};
