const TURN_RAD_PER_MS = 7.2921158553e-8;
const ECLIPTIC_POLE = [0, -0.397777, 0.917482];
const RUN_MS = 1600;
const LEAST_ZOOM = 0.05;

/** Draws shapes about an Earth of `radius` pixels. What the Earth hides is drawn faintly. */
class Painter {
  constructor(context, radius, size) {
    Object.assign(this, { context, radius, size, labels: [] });
    Object.assign(context, { lineCap: "round", lineJoin: "round" });
  }

  hidden(x, y, z) {
    const room = (0.995 * this.radius) ** 2 - x * x - y * y;
    return room > 0 && z < Math.sqrt(room);
  }

  line(points, { color, width = 1.6, dashed }) {
    const paths = [new Path2D(), new Path2D()];
    for (let i = 3, last = -1; i < points.length; i += 3) {
      const x = points[i - 3], y = points[i - 2], z = points[i - 1];
      const dx = points[i] - x, dy = points[i + 1] - y, dz = points[i + 2] - z;
      const pieces = Math.min(Math.ceil(Math.hypot(dx, dy) / 4), 200) || 1;
      if (Number.isNaN(dx + dy + dz)) last = -1;
      else
        for (let n = 0; n < pieces; n++) {
          const middle = (n + 0.5) / pieces;
          const which = +this.hidden(x + middle * dx, y + middle * dy, z + middle * dz);
          if (which !== last) paths[which].moveTo(x + (n / pieces) * dx, -y - (n / pieces) * dy);
          paths[which].lineTo(x + ((n + 1) / pieces) * dx, -y - ((n + 1) / pieces) * dy);
          last = which;
        }
    }
    this.context.setLineDash(dashed ? [5, 5] : []);
    paths.forEach((path, hidden) => {
      Object.assign(this.context, { strokeStyle: color, lineWidth: width, globalAlpha: hidden ? 0.25 : 1 }).stroke(path);
    });
    this.context.setLineDash([]);
  }

  mark(path, place, color) {
    const globalAlpha = this.hidden(...place) ? 0.35 : 1;
    Object.assign(this.context, { globalAlpha, fillStyle: color, strokeStyle: "#0b1322", lineWidth: 2 }).stroke(path);
    this.context.fill(path);
  }

  dot(place, color, size) {
    const path = new Path2D();
    path.arc(place[0], -place[1], size / 2, 0, 2 * Math.PI);
    this.mark(path, place, color);
  }

  arrowhead(points, color) {
    const tip = points.slice(-3);
    const [dx, dy] = [tip[0] - points.at(-6), tip[1] - points.at(-5)];
    const length = Math.hypot(dx, dy);
    if (!(length > 0.15)) return;
    const [x, y, u, v] = [tip[0], -tip[1], dx / length, -dy / length];
    this.mark(new Path2D(`M${x} ${y}l${-9 * u + 4 * v} ${-9 * v - 4 * u}l${-8 * v} ${8 * u}z`), tip, color);
  }

  /** A plane: all of it before the Earth is painted, and then the part that lies in front of it. */
  disc(points, color, front) {
    const { context, radius } = this;
    const inner = radius / Math.hypot(points[0], points[1], points[2]);
    if (front && inner >= 1) return;
    const path = new Path2D();
    for (let i = 0; i < points.length - 3; i += 3) {
      const [x, y, z, u, v, w] = points.subarray(i, i + 6);
      if (!front) path.lineTo(x, -y);
      else if (z + w > 0) path.addPath(new Path2D(`M${x} ${-y}L${u} ${-v}L${u * inner} ${-v * inner}L${x * inner} ${-y * inner}z`));
    }
    context.save();
    context.beginPath();
    context.arc(0, 0, radius, 0, 2 * Math.PI);
    if (front) context.clip();
    Object.assign(context, { fillStyle: color, globalAlpha: 0.16 }).fill(path);
    context.restore();
  }

  /** Text beside a place, on its side away from `behind`, and clear of the texts before it. */
  label(text, place, color, gap, behind = [0, 0]) {
    const { context, size } = this;
    const [x, y] = [place[0], -place[1]];
    if (!text || !(Math.abs(x) < size[0] / 2 && Math.abs(y) < size[1] / 2)) return;
    Object.assign(context, { font: '600 13px system-ui, "Noto Sans CJK JP", sans-serif', textAlign: "center", textBaseline: "middle" });
    const [half, outward] = [context.measureText(text).width / 2, Math.atan2(y + behind[1], x - behind[0])];
    const spots = [0, 0.8, -0.8, 1.5, -1.5, 2.3, -2.3, 3].map((turn) => [
      clamp(x + Math.cos(outward + turn) * (gap && gap + half), half + 3 - size[0] / 2, size[0] / 2 - half - 3),
      clamp(y + Math.sin(outward + turn) * (gap && gap + 7), 10 - size[1] / 2, size[1] / 2 - 10),
    ]);
    const taken = gap ? [...this.labels, [x, y, 2]] : this.labels;
    const free = ([u, v]) => taken.every(([a, b, c]) => Math.abs(a - u) > c + half + 2 || Math.abs(b - v) > 14);
    const spot = spots.find(free) ?? spots[0];
    this.labels.push([...spot, half]);
    Object.assign(context, { globalAlpha: this.hidden(...place) ? 0.8 : 1, strokeStyle: "#0b1322", lineWidth: 3.5, fillStyle: color });
    context.strokeText(text, ...spot);
    context.fillText(text, ...spot);
  }
}

class Scene {
  constructor(view, stage) {
    Object.assign(this, { view, stage, size: [0, 0], camera: {} });
    this.canvas = stage.appendChild(h("canvas.k-layer"));
    const land = view.get("_land");
    this.land = { points: typed(land.points, Int16Array), sizes: land.sizes };
    this.redraw = view.eachFrame(() => this.draw());
  }

  load() {
    const { shapes, radius } = this.view.get("_scene");
    this.reach = radius;
    this.shapes = shapes.map((shape) => ({ ...shape, points: typed(shape.points, Float32Array), times: shape.times && typed(shape.times) }));
    this.appeared = matchMedia("(prefers-reduced-motion: reduce)").matches ? -Infinity : performance.now();
    this.redraw();
  }

  /** The Earth's, in pixels. A drag may need it before a new zoom has been drawn. */
  get radius() {
    return (this.camera.zoom * Math.min(...this.size) * EARTH_KM) / 2 / this.reach;
  }

  loadSky() {
    this.sky = { times: typed(this.view.get("_sky").times), rows: typed(this.view.get("_sky").rows) };
    this.redraw();
  }

  /** The Sun, and for each frame the matrix from J2000 to its axes. */
  frames() {
    const { times, rows } = this.sky;
    const { time } = this.cursor;
    const row = [...rowAt(times, rows, time)];
    const i = clamp(bisect(times, time) - 1, 0, times.length - 1);
    const angle = rows[13 * i] + (time - times[i]) * TURN_RAD_PER_MS;
    const [cos, sin, sun] = [Math.cos(angle), Math.sin(angle), unit(row.slice(10))];
    const aside = unit(cross(ECLIPTIC_POLE, sun));
    const earth = product([cos, sin, 0, -sin, cos, 0, 0, 0, 1], row.slice(1, 10));
    return { toSun: sun, space: [1, 0, 0, 0, 1, 0, 0, 0, 1], earth, sun: [...sun, ...aside, ...cross(sun, aside)] };
  }

  draw() {
    if (!this.size[0] || !this.cursor) return;
    const { view, size, camera } = this;
    const { time } = this.cursor;
    const frames = this.frames();
    const eye = towards(camera.azimuth * RADIAN, camera.elevation * RADIAN);
    const right = towards((camera.azimuth + 90) * RADIAN, 0);
    const space = product([...right, ...cross(eye, right), ...eye], frames[camera.frame]);
    this.matrices = { space, earth: product(space, transposed(frames.earth)) };
    const scale = this.radius / EARTH_KM;

    const context = freshCanvas(this.canvas, ...size);
    context.save();
    context.translate(size[0] / 2, size[1] / 2);
    const painter = new Painter(context, this.radius, size);
    const present = ({ kind, times }) => !times || kind !== "point" || (time >= times[0] && time <= times.at(-1));
    const shown = this.shapes.filter(present).map((shape) => {
      const points = shape.times ? rowAt(shape.times, shape.points, time) : shape.points;
      return [shape, projected(this.matrices[shape.frame], points, scale)];
    });
    const planes = shown.filter(([shape]) => shape.kind === "plane");
    for (const [shape, points] of planes) painter.disc(points, shape.color, false);
    // An Earth that turns several times a second would only flicker.
    const blurred = camera.frame !== "earth" && this.cursor.model.get("playing") && this.cursor.model.get("speed") > 5e4;
    paintEarth(context, this.radius, this.matrices.earth, blurred ? null : this.land, view.get("show_night") ? turned(space, frames.toSun) : null);
    for (const [shape, points] of planes) painter.disc(points, shape.color, true);
    for (const [shape, points] of shown) this.drawShape(painter, shape, points, scale);
    for (const [{ kind }, [x, y]] of shown) if (kind === "point") painter.labels.push([x, -y, 2]);
    for (const [shape, points] of shown) {
      painter.label(shape.label, anchor(shape, points), shape.color, shape.kind === "label" ? 0 : 9, shape.kind === "vector" ? points : undefined);
    }
    context.restore();
    drawRuler(context, scale, size);
  }

  drawShape(painter, shape, points, scale) {
    const { kind, color, times } = shape;
    if (kind === "point" && shape.trail && times) {
      const [first, last] = [this.cursor.time - shape.trail, this.cursor.time].map((time) => bisect(times, time));
      const behind = projected(this.matrices[shape.frame], shape.points.subarray(3 * first, 3 * last), scale);
      painter.line(Float32Array.from([...behind, ...points]), { color });
    }
    if (kind === "point") painter.dot(points, color, shape.size);
    else painter.line(points, kind === "plane" ? { color, width: 0.7 } : shape);
    if (kind === "vector" || kind === "arc") painter.arrowhead(points, color);
    const part = (performance.now() - this.appeared) / RUN_MS;
    if (shape.run && part < 1) {
      const at = 3 * Math.floor((part * points.length) / 3);
      painter.dot(points.slice(at, at + 3), "#fff", 8);
      this.redraw();
    }
  }

  /** Change the view at once, and tell the kernel when it has been let go and come to rest. */
  move(change, held = false) {
    const { camera } = this;
    Object.assign(camera, change);
    camera.azimuth -= 360 * Math.round(camera.azimuth / 360);
    camera.elevation = clamp(camera.elevation, -90, 90);
    const filling = this.reach / EARTH_KM;
    camera.zoom = clamp(camera.zoom, LEAST_ZOOM, Math.min(Math.max(8 * filling, 1), 1e5));
    this.redraw();
    clearTimeout(this.rest);
    if (!held) this.rest = setTimeout(() => this.view.closed || this.view.set({ ...camera }), 200);
  }

  turn(right, down) {
    this.move({ azimuth: this.camera.azimuth - right, elevation: this.camera.elevation + down });
  }

  zoom(factor) {
    this.move({ zoom: this.camera.zoom * factor });
  }

  /** Hold another frame still, and go on looking from the same side. */
  hold(frame) {
    const [x, y, z] = turned(this.frames()[frame], this.matrices.space.slice(6));
    this.move({ frame, azimuth: Math.atan2(y, x) / RADIAN, elevation: Math.asin(clamp(z, -1, 1)) / RADIAN });
  }

  pick(left, top) {
    const [u, v] = [(left - this.size[0] / 2) / this.radius, (this.size[1] / 2 - top) / this.radius];
    if (u * u + v * v > 1) return;
    const [x, y, z] = turned(transposed(this.matrices.earth), [u, v, Math.sqrt(1 - u * u - v * v)]);
    this.view.send("pick", { lat: Math.asin(clamp(z, -1, 1)) / RADIAN, lon: Math.atan2(y, x) / RADIAN });
  }

  table() {
    const rows = this.shapes.flatMap(({ kind, label, frame, points, count, times }) =>
      Array.from({ length: points.length / 3 }, (_, i) => {
        const time = times ? new Date(times[Math.floor(i / count)]).toISOString() : "";
        return [kind, label, frame, time, ...points.subarray(3 * i, 3 * i + 3)];
      }),
    );
    return [["shape", "label", "frame", "time_utc", "x_km", "y_km", "z_km"], ...rows];
  }
}

/** Where a shape's label goes. */
function anchor({ kind }, points) {
  let at = kind === "arc" || kind === "path" ? 3 * Math.floor(points.length / 6) : points.length - 3;
  if (kind === "plane") for (let i = 0; i < points.length; i += 3) if (points[i] - points[i + 1] > points[at] - points[at + 1]) at = i;
  return points.slice(at, at + 3);
}

function drawRuler(context, scale, [, height]) {
  const [km] = linearTicks(0, 160 / scale, 2)[1];
  Object.assign(context, { fillStyle: "#b7c2d0", strokeStyle: "#0b1322", lineWidth: 3, lineJoin: "round", font: "11px system-ui, sans-serif" });
  context.strokeText(`${grouped(km)} km`, 8, height - 14);
  context.fillRect(8, height - 9, km * scale, 1.5);
  context.fillText(`${grouped(km)} km`, 8, height - 14);
}

function handle(scene, stage) {
  const motion = (change) => {
    const before = { ...scene.camera };
    return {
      move: (to, scale) => scene.move(change(before, to, scale), true),
      end: () => scene.move({}),
      cancel: () => scene.move(before),
    };
  };
  onGestures(stage, {
    tap: ({ x, y }) => scene.pick(x, y),
    drag(from) {
      const degrees = 1 / RADIAN / Math.max(scene.radius, 140);
      return motion(({ azimuth, elevation }, { x, y }) => ({
        azimuth: azimuth - (x - from.x) * degrees,
        elevation: elevation + (y - from.y) * degrees,
      }));
    },
    pinch: () => motion(({ zoom }, _, scale) => ({ zoom: zoom * scale })),
  });
  onWheel(stage, () => scene.camera.zoom <= LEAST_ZOOM, (factor) => scene.zoom(1 / factor));
  stage.addEventListener("keydown", (event) => {
    const step = event.shiftKey ? 1 : 10;
    const turn = { ArrowLeft: [step, 0], ArrowRight: [-step, 0], ArrowUp: [0, step], ArrowDown: [0, -step] }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (turn) scene.turn(...turn);
    else if ("+=-".includes(event.key)) scene.zoom(event.key === "-" ? 1 / 1.5 : 1.5);
    else if (event.key === "Enter") scene.pick(scene.size[0] / 2, scene.size[1] / 2);
    else return;
    event.preventDefault();
  });
}

export default widget("k-globe", async (view) => {
  const { text } = view;
  const title = new Text();
  const stage = h(".k-space.k-roams", { tabIndex: 0, role: "application" });
  const scene = new Scene(view, stage);
  const frames = h("select", { onchange: () => scene.hold(frames.value) });
  const reset = () => {
    clearTimeout(scene.rest);
    view.set({ ...scene.camera });
    view.send("reset");
  };
  const tools = [...view.zoomButtons((factor) => scene.zoom(factor), 1.5, 1 / 1.5), button(text.reset, reset)];
  tools.push(...saveButtons(view, "globe", () => scene.table(), () => !view.get("_timeless")));
  const timed = view.get("_timeless") ? [] : [labelled(text.frame, frames), view.checkbox("show_night", text.night)];
  view.card(title, tools, stage, h(".k-tools", {}, timed, h("span.k-soft", {}, text.keys)));
  setOptions(frames, ["space", "earth", "sun"].map((frame) => [frame, text[frame]]));
  for (const name of ["frame", "azimuth", "elevation", "zoom"]) {
    view.watch(name, () => {
      scene.camera[name] = view.get(name);
      frames.value = scene.camera.frame;
      scene.redraw();
    });
  }
  view.watch("title", () => {
    setText(title, view.get("title") || text.title);
    stage.setAttribute("aria-label", `${title.textContent}. ${text.keys}`);
  });
  view.watch("height", () => (stage.style.height = `${view.get("height")}px`));
  view.watch("_scene", () => scene.load());
  view.watch("_sky", () => scene.loadSky());
  view.watch("show_night", scene.redraw);
  scene.cursor = await followClock(view, view.get("clock"), () => scene.draw());
  view.onResize(stage, () => {
    scene.size = [stage.clientWidth, stage.clientHeight];
    scene.draw();
  });
  handle(scene, stage);
});
