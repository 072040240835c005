import type { JSX } from 'preact';
import { formatByteSize } from '../../options/byte-size.js';
import type { Story } from '../protocol.js';
import { Button, Dialog } from './controls.js';
import { count, withLabels } from './words.js';

/** A story that has no end was cut off with the server. */
const ENDINGS = {
  done: ['Done', ''],
  cancelled: ['Cancelled', 'Cancelled after'],
  'page-closed': ['The last run was stopped', 'Its page was closed or loaded again after'],
  failure: ['Stopped', 'Fail fast stopped it after'],
  error: ['Stopped', 'It stopped after'],
  lost: ['Stopped', 'pixmill stopped answering after at least'],
} as const;

export function howFar({ done, total }: Story): string {
  return total === undefined ? count(done, 'item') : `${done.toLocaleString('en')} of ${count(total, 'item')}`;
}

function tallyOf({ written, skipped, failed, bytes, seconds }: Story): string {
  const others = Object.entries({ skipped, failed }).flatMap(([word, number]) =>
    number > 0 ? `, ${number} ${word}` : [],
  );
  return `${count(written, 'file')} written${others.join('')} in ${seconds.toFixed(1)} s${bytes > 0 ? ` (${formatByteSize(bytes)})` : ''}.`;
}

/** How a run ended, how far it got, and where its files are. */
export function StoryDialog({ story, onClose }: { readonly story: Story; onClose(): void }): JSX.Element {
  const { cause = 'lost', notes = [], moreNotes = 0 } = story.end ?? {};
  const [title, opening] = ENDINGS[cause];
  const close = (
    <Button class="primary" autofocus onClick={onClose}>
      Close
    </Button>
  );
  return (
    <Dialog title={title} onClose={onClose} buttons={close}>
      {opening && (
        <p>
          {opening} {howFar(story)}. {story.written > 0 && 'The files that were written are whole. '}
          {cause === 'lost' && 'Start "pixmill ui" again to go on.'}
        </p>
      )}
      <p role="status">{tallyOf(story)}</p>
      {story.folders.length > 0 && (
        <ul class="notes" aria-label="Folders">
          {story.folders.map((folder) => (
            <li key={folder}>
              In <b>{folder}</b>
            </li>
          ))}
        </ul>
      )}
      {notes.length > 0 && (
        <ul class="notes" aria-label="Notes">
          {notes.map(({ kind, text }, index) => (
            <li key={index} class={kind}>
              {withLabels(text)}
            </li>
          ))}
          {moreNotes > 0 && <li class="hint">and {moreNotes.toLocaleString('en')} more</li>}
        </ul>
      )}
    </Dialog>
  );
}
