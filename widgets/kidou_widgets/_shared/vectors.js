// Vectors, and matrices of nine numbers by rows.

const RADIAN = Math.PI / 180;

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const unit = (a) => a.map((part) => part / Math.hypot(...a));
const transposed = (m) => [m[0], m[3], m[6], m[1], m[4], m[7], m[2], m[5], m[8]];
const turned = (m, [x, y, z]) => [0, 3, 6].map((row) => m[row] * x + m[row + 1] * y + m[row + 2] * z);
const product = (a, b) => [0, 3, 6].flatMap((row) => turned(transposed(b), a.slice(row, row + 3)));
const towards = (lon, lat) => [Math.cos(lat) * Math.cos(lon), Math.cos(lat) * Math.sin(lon), Math.sin(lat)];

/** Rows of x, y and z, turned by a matrix and scaled. */
function projected(m, points, scale = 1) {
  const out = new Float32Array(points.length);
  for (let i = 0; i < points.length; i += 3) {
    const x = points[i] * scale;
    const y = points[i + 1] * scale;
    const z = points[i + 2] * scale;
    out[i] = m[0] * x + m[1] * y + m[2] * z;
    out[i + 1] = m[3] * x + m[4] * y + m[5] * z;
    out[i + 2] = m[6] * x + m[7] * y + m[8] * z;
  }
  return out;
}

/** The circle at an angle from a direction, anticlockwise about it. */
function circleAbout(pole, angle, count = 90) {
  const first = unit(cross(pole, Math.abs(pole[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]));
  const second = cross(pole, first);
  return Array.from({ length: count + 1 }, (_, n) => {
    const [cos, sin] = [Math.cos((2 * Math.PI * n) / count), Math.sin((2 * Math.PI * n) / count)];
    return pole.map((part, i) => part * Math.cos(angle) + (first[i] * cos + second[i] * sin) * Math.sin(angle));
  }).flat();
}

/** A row of values at a time, between the rows that Python sent. */
function rowAt(times, values, time) {
  const size = values.length / times.length;
  const i = clamp(bisect(times, time) - 1, 0, Math.max(times.length - 2, 0));
  const j = Math.min(i + 1, times.length - 1);
  const part = clamp((time - times[i]) / (times[j] - times[i] || 1), 0, 1);
  return values.slice(i * size, (i + 1) * size).map((value, k) => value + part * (values[j * size + k] - value));
}
