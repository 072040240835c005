import { PixmillError } from '../errors/pixmill-error.js';
import { suggest } from '../errors/suggest.js';
import { packageVersion } from '../package/root.js';
import { loadPlugins } from '../recipe/plugins.js';
import { withFlags } from './advice.js';
import { parseArguments, usageError } from './arguments.js';
import { COMMANDS, type Command } from './commands.js';
import { EXIT } from './exit-status.js';
import { printable, watchForFailure } from './terminal.js';

function commandNamed(name: string): Command {
  const command = COMMANDS.find((each) => each.name === name);
  if (command) return command;
  const names = COMMANDS.map((each) => each.name);
  throw usageError(`unknown command "${name}"; ${suggest(name, names, '"pixmill --help" lists them')}`);
}

async function showHelp(command: Command | undefined): Promise<number> {
  const { helpFor, overview } = await import('./help.js');
  console.log(command ? helpFor(command) : overview(COMMANDS));
  return EXIT.done;
}

async function main([name, ...rest]: readonly string[]): Promise<number> {
  watchForFailure(process.stdout);
  if (name === undefined) return showHelp(undefined).then(() => EXIT.badUsage);
  if (['help', '--help', '-h'].includes(name))
    return showHelp(rest[0] === undefined ? undefined : commandNamed(rest[0]));
  if (['--version', '-V'].includes(name)) {
    console.log(packageVersion());
    return EXIT.done;
  }
  const command = commandNamed(name);
  const args = parseArguments(rest, command.flags());
  if (args.has('help')) return showHelp(command);
  await loadPlugins(args.values('plugin'));
  return command.run(args);
}

function explain(error: unknown): number {
  if (!(error instanceof PixmillError)) throw error;
  console.error(`error: ${withFlags(error.message).split('\n').map(printable).join('\n')}`);
  return error.code === 'invalid-recipe' || error.code === 'invalid-argument' ? EXIT.badUsage : EXIT.itemFailed;
}

export const finished: Promise<void> = main(process.argv.slice(2))
  .catch(explain)
  .then((status) => {
    process.exitCode = status;
  });
