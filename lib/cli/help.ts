import type { Command } from './commands.js';
import type { Flag } from './flags.js';
import { columns } from './terminal.js';

const spelling = ({ name, short, value }: Flag): string =>
  `${short ? `-${short}, ` : '    '}--${name}${value ? ` ${value}` : ''}`;

function examplesOf(commands: readonly Command[], most = Number.POSITIVE_INFINITY): string[] {
  const lines = commands.flatMap(({ name, examples }) =>
    examples.slice(0, most).map((example) => `  pixmill ${name} ${example}`),
  );
  return lines.length > 0 ? [`Examples:\n${lines.join('\n')}`] : [];
}

export function overview(commands: readonly Command[]): string {
  return [
    'pixmill runs one recipe over many images, or over the layers of documents.',
    'Usage: pixmill COMMAND [options]    ("pixmill COMMAND --help" shows its options)',
    `Commands:\n${columns(commands.map(({ name, summary }) => [name, summary]))}`,
    ...examplesOf(commands.slice(0, 5), 1),
    'Exit status: 0 all done; 1 some item failed; 2 bad arguments or recipe, nothing written; 130 interrupted.',
  ].join('\n\n');
}

export function helpFor(command: Command): string {
  const isFormatOption = (flag: Flag): boolean => flag.scope === 'save';
  const general = command.flags().filter((flag) => !isFormatOption(flag));
  const rows = general.flatMap((flag) => [
    [spelling(flag), flag.summary],
    ...(flag.choices ? [['', `(${flag.choices.join(', ')})`]] : []),
  ]);
  const forFormats = command
    .flags()
    .filter(isFormatOption)
    .map((flag) => [spelling(flag)]);
  return [
    `Usage: pixmill ${command.name} ${command.usage}`,
    `${command.summary}.`,
    `Options:\n${columns(rows)}`,
    ...(forFormats.length > 0
      ? [`Format options ("pixmill formats NAME" explains each format's own):\n${columns(forFormats)}`]
      : []),
    ...examplesOf([command]),
  ].join('\n\n');
}
