// The counts of an image or a spectrum, as `packed_counts` in _counts.py sends them.

/**
 * @param {{size: number, halves: boolean, bytes: DataView<ArrayBuffer>, bright: DataView}} packed
 * @returns {Promise<Uint32Array>}
 */
async function unpackCounts({ size, halves, bytes, bright }) {
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const low = new Uint8Array(await new Response(stream).arrayBuffer());
  const counts = new Uint32Array(size);
  if (!halves) counts.set(low);
  else for (let i = 0; i < size; i++) counts[i] = (low[i >> 1] >> (4 * (i & 1))) & 15;
  for (let at = 0; at < bright.byteLength; at += 8) {
    counts[bright.getUint32(at, true)] = bright.getUint32(at + 4, true);
  }
  return counts;
}
