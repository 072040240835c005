import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { OverwriteAction } from '../../batch/destinations/destinations.js';
import type { Draft, Plan, RunEvent, Story } from '../protocol.js';
import { call, Refusal, startRun } from './api.js';
import { Button, Dialog, ErrorText, Tail } from './controls.js';
import { howFar, StoryDialog } from './story.js';
import type { Requested } from './use-request.js';
import { count, lastPart } from './words.js';

const ANSWERS: readonly (readonly [OverwriteAction, string])[] = [
  ['skip', 'Skip'],
  ['rename-new', 'Rename the new file'],
  ['rename-existing', 'Rename the existing file'],
  ['replace', 'Replace'],
];

const NOTHING_YET: Story = { done: 0, written: 0, skipped: 0, failed: 0, bytes: 0, seconds: 0, folders: [] };

/** A server that is lost ends the run's own stream too, which is where that is told. */
const ignore = (): void => {};

function Question({ output, onAnswered }: { output: string; onAnswered(): void }): JSX.Element {
  const [all, setAll] = useState(false);
  const answer = (action: OverwriteAction): void => {
    onAnswered();
    call('answer', { action, all, question: output }).catch(ignore);
  };
  return (
    <div class="stack question">
      <p>
        <b>{lastPart(output)}</b> exists already.
      </p>
      <p class="hint">
        <Tail>{output}</Tail>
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

interface RunProps {
  readonly recipe: Draft;
  onClose(): void;
}

function Run({ recipe, total, onClose }: RunProps & { readonly total: number }): JSX.Element {
  const [story, setStory] = useState<Story>({ ...NOTHING_YET, total });
  const [question, setQuestion] = useState<string>();
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    const take = (event: RunEvent): void => {
      setStory(event.story);
      if ('question' in event) setQuestion(event.question);
    };
    const refused = (error: Error): void => {
      const notes = [{ kind: 'error', text: error.message } as const];
      if (error instanceof Refusal) setStory({ ...NOTHING_YET, total, end: { cause: 'error', notes, moreNotes: 0 } });
    };
    startRun(recipe, total, take)
      .catch(refused)
      .finally(() => setOver(true));
  }, []);
  if (isOver) return <StoryDialog story={story} onClose={onClose} />;
  return (
    <Dialog title="Running" buttons={<Button onClick={() => call('cancel', {}).catch(ignore)}>Cancel</Button>}>
      <progress aria-label="Progress" value={story.done} max={story.total || 1} />
      <p class="hint">{howFar(story)}</p>
      {question && <Question key={question} output={question} onAnswered={() => setQuestion(undefined)} />}
    </Dialog>
  );
}

/** Waits for the plan of the recipe as it is now, and asks before that replaces any original. */
export function RunDialog({ recipe, plan, onClose }: RunProps & { readonly plan: Requested<Plan> }): JSX.Element {
  const [agreed, setAgreed] = useState<Plan>();
  const current = plan.isBusy ? undefined : plan.value;
  useEffect(() => {
    if (current?.inPlace.count === 0) setAgreed((first) => first ?? current);
  }, [current]);
  if (agreed) return <Run recipe={recipe} total={agreed.taken} onClose={onClose} />;

  const cancel = <Button onClick={onClose}>Cancel</Button>;
  if (!current?.inPlace.count) {
    return (
      <Dialog title="Planning" onClose={onClose} buttons={cancel}>
        {plan.error ? <ErrorText>{plan.error}</ErrorText> : <progress aria-label="Planning" />}
      </Dialog>
    );
  }
  const { count: originals, files } = current.inPlace;
  const confirm = (
    <Button class="primary danger" onClick={() => setAgreed(current)}>
      Replace {count(originals, 'original')}
    </Button>
  );
  return (
    <Dialog
      key="in place"
      title="Replace the originals?"
      onClose={onClose}
      buttons={
        <>
          {cancel}
          {confirm}
        </>
      }
    >
      <p>In place is on, so the results take the place of these files. That cannot be undone.</p>
      <ul class="notes">
        {files.map((file) => (
          <li key={file}>
            <Tail>{file}</Tail>
          </li>
        ))}
        {originals > files.length && <li>and {(originals - files.length).toLocaleString('en')} more</li>}
      </ul>
    </Dialog>
  );
}
