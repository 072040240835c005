import type { Exclusion, Result, Summary } from '../batch/report.js';
import { type RunOptions, run } from '../batch/run.js';
import { watch } from '../batch/watch.js';
import type { Mode } from '../options/mode.js';
import type { CheckedRecipe, Recipe } from '../recipe/recipe.js';
import { type Arguments, usageError } from './arguments.js';
import { EXIT } from './exit-status.js';
import { delayOptimising } from './optimiser.js';
import { progressBar } from './progress-bar.js';
import { recipeFromArguments } from './recipe-from-arguments.js';
import { reportExclusion, reportResult, reportSummary, type Style } from './reporter.js';
import { notice, Terminal } from './terminal.js';

/** From this many outputs on, it pays to load the module that tunes V8. */
const LONG_BATCH = 16;

async function recipeOf(mode: Mode | undefined, args: Arguments): Promise<CheckedRecipe> {
  if (mode) return recipeFromArguments({ mode }, args.positionals, args);
  const [file, ...inputs] = args.positionals;
  if (file === undefined) throw usageError('there is no recipe to run; write "pixmill run RECIPE"');
  const { loadRecipe } = await import('../recipe/load.js');
  return recipeFromArguments(
    (await loadRecipe(file, { mode: args.values('mode').at(-1) as Mode | undefined })) as CheckedRecipe,
    inputs,
    args,
  );
}

/** The first Ctrl-C lets the engine clear up; Node's own handler is back for the second. */
export function interruptedBySignals(): AbortController {
  const interrupt = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.once(signal, () => interrupt.abort());
  return interrupt;
}

function terminalOptions(terminal: Terminal, style: Style, interrupt: AbortController): RunOptions {
  if (!process.stderr.isTTY) return {};
  return {
    onProgress: style.quiet ? undefined : (progress) => terminal.setStatus(() => progressBar(progress)),
    onExisting: process.stdin.isTTY
      ? async (output) => {
          const { askOverwrite } = await import('./ask-overwrite.js');
          return terminal.lendTo(() => askOverwrite(output, interrupt));
        }
      : undefined,
  };
}

async function runBatch(recipe: CheckedRecipe, args: Arguments): Promise<number> {
  const style = { json: args.has('json'), quiet: args.has('quiet'), verbose: args.has('verbose') };
  const terminal = new Terminal();
  const interrupt = interruptedBySignals();
  const start = performance.now();
  const soFar: Summary = { written: 0, skipped: 0, failed: 0, excluded: 0, unrecognized: 0, seconds: 0 };
  const onResult = (result: Result): void => {
    soFar[result.status] = (soFar[result.status] ?? 0) + 1;
    reportResult(result, terminal, style);
    if (result.status === 'written' && soFar.written === LONG_BATCH) void delayOptimising();
  };
  const common = {
    signal: interrupt.signal,
    onResult,
    onExcluded: args.has('list-excluded') ? (left: Exclusion) => reportExclusion(left, terminal, style) : undefined,
    onWarning: (message: string) => terminal.message(notice('warning', message)),
  };
  try {
    if (args.has('watch')) {
      if (!style.quiet) terminal.message('watching; Ctrl-C ends that');
      await watch(recipe as Recipe, { ...common, settle: args.values('settle').map(Number).at(-1) });
      interrupt.signal.throwIfAborted();
    }
    const { summary } = await run(recipe as Recipe, {
      ...terminalOptions(terminal, style, interrupt),
      ...common,
      dryRun: args.has('dry-run'),
      keepResults: false,
    });
    reportSummary(summary, terminal, style);
    return summary.failed > 0 ? EXIT.itemFailed : EXIT.done;
  } catch (error) {
    if (!interrupt.signal.aborted) throw error;
    terminal.message('interrupted: the outputs that were written are whole');
    reportSummary({ ...soFar, seconds: Math.round(performance.now() - start) / 1000 }, terminal, style);
    return EXIT.interrupted;
  } finally {
    terminal.settle();
  }
}

/** `convert`, `export-layers` and `edit-layers`; without a mode, `run`. */
export async function batchCommand(mode: Mode | undefined, args: Arguments): Promise<number> {
  const recipe = await recipeOf(mode, args);
  if (args.has('print-recipe')) {
    console.log(JSON.stringify(recipe, undefined, args.has('json') ? 0 : 2));
    return EXIT.done;
  }
  const usesStream = [...args.positionals.slice(mode ? 0 : 1), args.values('output').at(-1)].includes('-');
  if (args.has('watch') && (args.has('dry-run') || usesStream))
    throw usageError('--watch writes files from files; leave out --dry-run and "-"');
  if (args.values('output').at(-1) === '-')
    return (await import('./standard-streams.js')).writeToStandardOutput(recipe, args);
  if (!args.positionals.includes('-', mode ? 0 : 1)) return runBatch(recipe, args);
  if (args.values('output').length === 0)
    throw usageError('standard input has no folder to write beside; give -o FOLDER or -o -');
  return (await import('./standard-streams.js')).withStandardInput(recipe, (spooled) => runBatch(spooled, args));
}
