import readline from 'node:readline/promises';
import type { OverwriteAction, OverwriteQuestion } from '../batch/destinations/destinations.js';
import { printable } from './terminal.js';

const ACTIONS = new Map<string, OverwriteAction>([
  ['r', 'replace'],
  ['s', 'skip'],
  ['n', 'rename-new'],
  ['e', 'rename-existing'],
]);
const CHOICES = '[r]eplace, [s]kip, rename the [n]ew or the [e]xisting file; a capital answers for all';

/** Asks at the terminal. Ctrl-C and Ctrl-D interrupt the batch. */
export async function askOverwrite(output: string, interrupt: AbortController): ReturnType<OverwriteQuestion> {
  const prompt = readline.createInterface({ input: process.stdin, output: process.stderr });
  const stop = (): void => interrupt.abort();
  prompt.on('SIGINT', stop).on('close', stop);
  try {
    for (;;) {
      const question = `${printable(output)} exists. ${CHOICES}: `;
      const answer = (await prompt.question(question, { signal: interrupt.signal })).trim();
      const action = ACTIONS.get(answer.toLowerCase());
      if (action) return { action, all: answer !== answer.toLowerCase() };
    }
  } catch {
    return { action: 'skip', all: true };
  } finally {
    prompt.off('close', stop).close();
  }
}
