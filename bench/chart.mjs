import { EVERYDAY_JOBS, MAIN_JOBS } from './jobs.mjs';
import { speedUpOf } from './report.mjs';

const JOBS = [...MAIN_JOBS, ...EVERYDAY_JOBS];
const [WIDTH, LEFT, TOP, ROW, LONGEST_BAR] = [720, 290, 64, 30, 370];

/** The speed-ups as bars. It brings its own background, so that it reads on light and dark pages. */
export function chartOf(results) {
  const speedUps = JOBS.map((job) => speedUpOf(results[job.name]));
  const unit = LONGEST_BAR / Math.max(1, ...speedUps);
  const height = TOP + ROW * speedUps.length + 14;
  const bars = speedUps.map((speedUp, index) => {
    const [y, length] = [TOP + ROW * index, Math.round(speedUp * unit)];
    return `<text x="${LEFT - 12}" y="${y + 17}" text-anchor="end">${JOBS[index].summary}</text>
<rect x="${LEFT}" y="${y}" width="${length}" height="24" rx="3" fill="#2b7bba"/>
<text x="${LEFT + length + 8}" y="${y + 17}" font-weight="600">${speedUp.toFixed(1)}x</text>`;
  });
  const sharpX = Math.round(LEFT + unit);
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img" font-family="system-ui, sans-serif" font-size="13" fill="#1f2328">
<title>Speed of pixmill as a multiple of sharp's</title>
<rect width="${WIDTH}" height="${height}" rx="8" fill="#fff"/>
<text x="16" y="28" font-size="16" font-weight="600">Speed of pixmill as a multiple of sharp's</text>
${bars.join('\n')}
<path d="M${sharpX} ${TOP - 8}V${height - 16}" stroke="#1f2328" stroke-dasharray="4 3"/>
<text x="${sharpX}" y="${TOP - 14}" text-anchor="middle">sharp</text>
</svg>
`;
}
