// Results, by job name, as Markdown tables.
import { BATCH_JOBS, EVERYDAY_JOBS, MAIN_JOBS, ONE_FILE_JOBS, REAL_LIFE_JOBS, SINGLE_JOBS } from './jobs.mjs';

export const speedUpOf = ({ pixmill, sharp }) => sharp.seconds / pixmill.seconds;
const time = (seconds) => (seconds < 0.1 ? `${(seconds * 1000).toFixed(1)} ms` : `${seconds.toFixed(2)} s`);
const percent = (share) => `${Math.round(share * 100)}%`;
const both = (result, key, digits) =>
  result.pixmill[key] ? `${result.pixmill[key].toFixed(digits)} / ${result.sharp[key].toFixed(digits)}` : '';

const COLUMNS = {
  pixmill: (result) => time(result.pixmill.seconds),
  sharp: (result) => time(result.sharp.seconds),
  'Speed-up': (result) => `**${speedUpOf(result).toFixed(1)}x**`,
  Bytes: (result) => percent(result.pixmill.bytes / result.sharp.bytes),
  'PSNR, dB': (result) => both(result, 'psnr', 1),
  'Peak MB': (result) => both(result, 'megabytes', 0),
};

const FLOOR_COLUMNS = {
  pixmill: COLUMNS.pixmill,
  Floor: ({ floor }) => time(floor.seconds),
  'Times the floor': ({ pixmill, floor }) => (pixmill.seconds / floor.seconds).toFixed(1),
};

function otherColumn(name) {
  return ({ others, pixmill }) => {
    const other = others[name];
    if (!other) return '';
    const slower = (other.seconds / pixmill.seconds).toFixed(1);
    return `${time(other.seconds)} (${slower}x the time, ${percent(other.bytes / pixmill.bytes)} of the bytes)`;
  };
}

function table(title, jobs, results, columns, { described = true } = {}) {
  const measured = jobs.filter((job) => results[job.name]);
  const filled = Object.entries(columns).filter(([, cell]) => measured.some((job) => cell(results[job.name])));
  if (filled.length === 0) return [];
  const labels = described ? ['Job', 'What'] : ['Job'];
  const rows = [
    [...labels, ...filled.map(([heading]) => heading)],
    [...labels.map(() => '---'), ...filled.map(() => '--:')],
    ...measured.map((job) => [
      ...[`\`${job.name}\``, job.summary].slice(0, labels.length),
      ...filled.map(([, cell]) => cell(results[job.name])),
    ]),
  ];
  return [`### ${title}`, rows.map((cells) => `| ${cells.join(' | ')} |`).join('\n')];
}

function headline(results) {
  if (!BATCH_JOBS.every((job) => results[job.name])) return [];
  const speedUps = BATCH_JOBS.map((job) => speedUpOf(results[job.name]));
  const mean = speedUps.reduce((product, speedUp) => product * speedUp) ** (1 / speedUps.length);
  const [least, most] = [Math.min(...speedUps), Math.max(...speedUps)].map((speedUp) => `${speedUp.toFixed(1)}x`);
  return [
    `Over all ${speedUps.length} batch jobs, the geometric mean of the speed-ups is **${mean.toFixed(1)}x** (from ${least} to ${most}).`,
  ];
}

export function reportOn(results, setUp) {
  const withOthers = MAIN_JOBS.filter((job) => Object.keys(results[job.name]?.others ?? {}).length > 0);
  const otherNames = withOthers.flatMap((job) => Object.keys(results[job.name].others));
  const otherColumns = Object.fromEntries(otherNames.map((name) => [name, otherColumn(name)]));
  return [
    setUp,
    ...headline(results),
    ...table('Resizing', MAIN_JOBS, results, COLUMNS),
    ...table('Filters and other formats', EVERYDAY_JOBS, results, COLUMNS),
    ...table('What people bring, 16 files each', REAL_LIFE_JOBS, results, COLUMNS),
    ...table('Other tools, beside pixmill', withOthers, results, otherColumns, { described: false }),
    ...table('Distance from the decode-only floor', MAIN_JOBS, results, FLOOR_COLUMNS, { described: false }),
    ...table('One file from the command line', ONE_FILE_JOBS, results, COLUMNS),
    ...table('One image at a time through transform', SINGLE_JOBS, results, COLUMNS),
  ].join('\n\n');
}
