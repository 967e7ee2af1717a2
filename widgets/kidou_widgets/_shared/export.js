// Saving what a plot shows: its picture as PNG, and its numbers as CSV.

const PAINT = ["fill", "fill-opacity", "fill-rule", "stroke", "stroke-width", "stroke-opacity"].concat(
  ["stroke-dasharray", "stroke-linecap", "opacity", "font-size", "font-family", "text-anchor", "display", "visibility"],
);

async function svgImage(svg, box) {
  const copy = svg.cloneNode(true);
  const copies = copy.querySelectorAll("*");
  svg.querySelectorAll("*").forEach((node, index) => {
    const style = getComputedStyle(node);
    for (const name of PAINT) copies[index].style.setProperty(name, style.getPropertyValue(name));
  });
  copy.removeAttribute("style");
  copy.setAttribute("width", box.width);
  copy.setAttribute("height", box.height);
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(copy))}`;
  await image.decode();
  return image;
}

async function paint(context, node) {
  if (node.nodeType === Node.TEXT_NODE) {
    const range = document.createRange();
    range.selectNode(node);
    const box = range.getBoundingClientRect();
    const style = getComputedStyle(node.parentNode);
    Object.assign(context, { font: `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`, fillStyle: style.color, textBaseline: "middle" });
    return context.fillText(node.data, box.left, box.top + box.height / 2);
  }
  const style = getComputedStyle(node);
  if (style.display === "none" || node.matches(".k-tools, .leaflet-control-container")) return;
  const box = node.getBoundingClientRect();
  const place = [box.left, box.top, box.width, box.height];
  context.save();
  context.globalAlpha *= style.opacity;
  context.fillStyle = style.backgroundColor;
  context.beginPath();
  context.roundRect(...place, node.matches(".k-ring, .k-badge") ? box.height / 2 : 0);
  context.fill();
  if (style.overflow === "hidden") context.clip(new Path2D(`M${box.left} ${box.top}h${box.width}v${box.height}H${box.left}Z`));
  if (node.matches("svg, canvas, img")) {
    if (box.width && box.height) context.drawImage(node.matches("svg") ? await svgImage(node, box) : node, ...place);
  } else {
    const level = (child) => (child.nodeType === Node.ELEMENT_NODE && +getComputedStyle(child).zIndex) || 0;
    for (const child of [...node.childNodes].sort((a, b) => level(a) - level(b))) await paint(context, child);
  }
  context.restore();
}

/** Draw a piece of the page, with its SVG, canvases and text, but without its controls. */
async function picture(node) {
  const box = node.getBoundingClientRect();
  const canvas = h("canvas", { width: 2 * box.width, height: 2 * box.height });
  const context = canvas.getContext("2d");
  context.setTransform(2, 0, 0, 2, -2 * box.left, -2 * box.top);
  await paint(context, node);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

function csvCell(value) {
  if (typeof value === "number") return Number.isFinite(value) ? String(+value.toPrecision(8)) : "";
  const text = /^\s*[-=+@＝＋－＠]|^[\t\r]/.test(value) ? `'${value}` : value; // never a formula
  return /[",\n\r]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** The buttons that save a widget. `table()` gives a header and then the rows. */
function saveButtons(view, name, table) {
  const simulated = () => view.get("_origin").simulated;
  const stem = () => name + (simulated() ? "_simulated" : "");
  const saveTable = () => {
    const rows = table().map((row, index) => (simulated() ? [...row, index ? "simulated" : "data"] : row));
    download(`${stem()}.csv`, ["\ufeff", ...rows.map((row) => `${row.map(csvCell).join(",")}\n`)], "text/csv");
  };
  const saveImage = async () => download(`${stem()}.png`, [await picture(view.root)], "image/png");
  return [
    button("PNG", saveImage, { title: view.text.save_png }),
    button("CSV", saveTable, { title: view.text.save_csv }),
  ];
}
