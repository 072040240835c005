/** The outline of a range of hills: a few sine waves, the finer the fainter. */
export function ridgePath(width, height, level, seed) {
  const points = Array.from({ length: 401 }, (_, step) => {
    let rise = 0;
    for (let octave = 1; octave <= 6; octave++) {
      rise += Math.sin((step / 400) * 2.3 ** octave * 2 + seed * octave * 2.4) / 2.1 ** octave;
    }
    return `${((step * width) / 400).toFixed(1)} ${((level + rise * 0.11) * height).toFixed(1)}`;
  });
  return `M0 ${height}L${points.join('L')}V${height}z`;
}
