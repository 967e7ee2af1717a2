// The Earth seen from afar, on axes that point right, up and towards us.

const EARTH_KM = 6378.137;

/**
 * Add to `path` the near side of a ring on the unit sphere, which encloses less than half of it.
 * Far points slide out to the limb. That turns inside out a ring that holds the point opposite us,
 * which shows as an area of the wrong sign, and is undone by adding the whole disc (even-odd rule).
 */
function addRegion(path, ring, radius) {
  let [flat, pole, lastX, lastY, wasFar] = [0, [0, 0, 0], null, 0, false];
  const add = (x, y) => {
    if (lastX === null) path.moveTo(x * radius, -y * radius);
    else path.lineTo(x * radius, -y * radius);
    flat += lastX === null ? 0 : lastX * y - lastY * x;
    lastX = x;
    lastY = y;
  };
  let [sumX, sumY, sumZ, near] = [0, 0, 0, false];
  for (let i = 0; i < ring.length; i += 3) {
    const j = (i + 3) % ring.length;
    pole[0] += ring[i + 1] * ring[j + 2] - ring[i + 2] * ring[j + 1];
    pole[1] += ring[i + 2] * ring[j] - ring[i] * ring[j + 2];
    pole[2] += ring[i] * ring[j + 1] - ring[i + 1] * ring[j];
    sumX += ring[i];
    sumY += ring[i + 1];
    sumZ += ring[i + 2];
    near ||= ring[i + 2] > 0;
  }
  if (!near) return;
  for (let i = 0; i < ring.length; i += 3) {
    const far = ring[i + 2] < 0;
    const length = far ? Math.hypot(ring[i], ring[i + 1]) || 1 : 1;
    const x = ring[i] / length;
    const y = ring[i + 1] / length;
    if (far && wasFar && lastX * x + lastY * y < 0.998) {
      const [from, sweep] = [Math.atan2(lastY, lastX), Math.atan2(lastX * y - lastY * x, lastX * x + lastY * y)];
      for (let part = 1; part < 48; part++) add(Math.cos(from + (sweep * part) / 48), Math.sin(from + (sweep * part) / 48));
    }
    add(x, y);
    wasFar = far;
  }
  path.closePath();
  if (flat * Math.sign(dot(pole, [sumX, sumY, sumZ])) < -0.5) {
    path.moveTo(radius, 0);
    path.arc(0, 0, radius, 0, 2 * Math.PI);
  }
}

function addNearSide(path, line, radius) {
  for (let i = 0, down = false; i < line.length; i += 3) {
    if (line[i + 2] > 0) path[down ? "lineTo" : "moveTo"](line[i] * radius, -line[i + 1] * radius);
    down = line[i + 2] > 0;
  }
}

const GRATICULE = [
  ...[30, 60, 90, 120, 150].map((angle) => circleAbout([0, 0, 1], angle * RADIAN)),
  ...[0, 30, 60, 90, 120, 150].map((lon) => circleAbout(towards(lon * RADIAN, 0), Math.PI / 2)),
];

/** Paint the Earth about the context's origin. `sun` is on view axes, or null for no night; `land` may be null too. */
function paintEarth(context, radius, matrix, land, sun) {
  const disc = new Path2D();
  disc.arc(0, 0, Math.max(radius, 1.5), 0, 2 * Math.PI);
  Object.assign(context, { strokeStyle: "rgb(120 185 255 / 30%)", lineWidth: Math.max(2, radius / 30) }).stroke(disc);
  Object.assign(context, { fillStyle: "#2a6aa8" }).fill(disc);
  if (radius < 5) return;
  const [ground, lines] = [new Path2D(), new Path2D()];
  const points = land && projected(matrix, land.points, 1 / 32767);
  land?.sizes.reduce((first, size) => {
    addRegion(ground, points.subarray(first, first + 3 * size), radius);
    return first + 3 * size;
  }, 0);
  Object.assign(context, { fillStyle: "#8fa57f" }).fill(ground, "evenodd");
  for (const line of radius > 40 ? GRATICULE.slice(0, land ? undefined : 5) : []) addNearSide(lines, projected(matrix, line), radius);
  Object.assign(context, { strokeStyle: "rgb(255 255 255 / 18%)", lineWidth: 0.7 }).stroke(lines);
  for (const depth of sun ? [0.5, 3.5, 6.5] : []) {
    const night = new Path2D();
    const ring = circleAbout(sun.map((part) => -part), (90 - depth) * RADIAN, 120);
    addRegion(night, ring, radius);
    Object.assign(context, { fillStyle: "rgb(4 8 30 / 24%)" }).fill(night, "evenodd");
  }
}
