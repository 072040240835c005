import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { OverwriteAction } from '../../batch/destinations.js';
import type { Progress, Result } from '../../batch/report.js';
import type { Draft, RunEvent } from '../protocol.js';
import { call, startRun } from './api.js';
import { Button, Dialog, ErrorText } from './controls.js';
import { count, lastPart } from './words.js';

type Report = Extract<RunEvent, { report: unknown }>['report'];

const ANSWERS: readonly (readonly [OverwriteAction, string])[] = [
  ['skip', 'Skip'],
  ['rename-new', 'Rename the new file'],
  ['rename-existing', 'Rename the existing file'],
  ['replace', 'Replace'],
];

function Question({ output, onAnswered }: { output: string; onAnswered(): void }): JSX.Element {
  const [all, setAll] = useState(false);
  const answer = (action: OverwriteAction): void => {
    onAnswered();
    call('answer', { action, all });
  };
  return (
    <div class="stack question">
      <p title={output}>
        <b>{lastPart(output)}</b> exists already.
      </p>
      <label class="row">
        <input type="checkbox" checked={all} onChange={() => setAll(!all)} /> Apply to all
      </label>
      <div class="row">
        {ANSWERS.map(([action, label]) => (
          <Button key={action} onClick={() => answer(action)}>
            {label}
          </Button>
        ))}
      </div>
    </div>
  );
}

function notesOf(result: Result): { kind: string; text: string }[] {
  if (result.status === 'failed') return [{ kind: 'error', text: result.error.message }];
  return result.warnings.map((warning) => ({ kind: 'warning', text: `${lastPart(result.output)}: ${warning}` }));
}

function Outcome({ summary: { written, skipped, failed, seconds }, warnings, notable }: Report): JSX.Element {
  const notes = [...warnings.map((text) => ({ kind: 'warning', text })), ...notable.flatMap(notesOf)].sort((a, b) =>
    a.kind.localeCompare(b.kind),
  );
  return (
    <>
      <p role="status">
        {count(written, 'file')} written{skipped > 0 && `, ${skipped} skipped`}
        {failed > 0 && `, ${failed} failed`} in {seconds.toFixed(1)} s.
      </p>
      <ul class="notes">
        {notes.map(({ kind, text }) => (
          <li key={text} class={kind}>
            {text}
          </li>
        ))}
      </ul>
    </>
  );
}

export function RunDialog({ recipe, onClose }: { readonly recipe: Draft; onClose(): void }): JSX.Element {
  const [state, setState] = useState<{
    progress?: Progress;
    question?: string | undefined;
    report?: Report;
    error?: string;
  }>({});
  useEffect(() => {
    const take = (event: RunEvent): void => setState((last) => ({ ...last, ...event }));
    startRun(recipe, take).catch((error: Error) => take({ error: error.message }));
  }, [recipe]);
  const { progress, question, report, error } = state;
  if (report || error) {
    return (
      <Dialog
        title={report ? 'Done' : 'Stopped'}
        onClose={onClose}
        buttons={
          <Button class="primary" onClick={onClose}>
            Close
          </Button>
        }
      >
        {report && <Outcome {...report} />}
        <ErrorText>{error}</ErrorText>
      </Dialog>
    );
  }
  return (
    <Dialog title="Running" buttons={<Button onClick={() => call('cancel', {})}>Cancel</Button>}>
      <progress aria-label="Progress" {...(progress?.total && { value: progress.done, max: progress.total })} />
      <p class="hint">{progress ? `${progress.done} of ${progress.total ?? '…'}` : 'Starting…'}</p>
      {question && (
        <Question output={question} onAnswered={() => setState((last) => ({ ...last, question: undefined }))} />
      )}
    </Dialog>
  );
}
