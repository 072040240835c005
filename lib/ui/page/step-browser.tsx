import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { StepKind } from '../protocol.js';
import { Button, Dialog, onEnter } from './controls.js';
import { useEditor } from './editor.js';
import { rankOf } from './step-hints.js';
import { labelOf } from './words.js';

interface StepBrowserProps {
  readonly kind: StepKind;
  onChoose(type: string): void;
  onClose(): void;
}

export function StepBrowser({ kind, onChoose, onClose }: StepBrowserProps): JSX.Element {
  const { catalogue, recipe } = useEditor();
  const [query, setQuery] = useState('');
  const words = query
    .trim()
    .toLowerCase()
    .split(/[\s-]+/);
  const own = catalogue[kind].filter(
    ({ name, modes }) => name !== 'except' && modes.some((mode) => mode === (recipe.mode ?? 'convert')),
  );
  const found = [...own, ...(kind === 'procedures' ? catalogue.operations : [])]
    .map((step) => ({ ...step, rank: rankOf(step, words) ?? -1 }))
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank);
  const chooseFirst = onEnter(() => found[0] && onChoose(found[0].name));
  return (
    <Dialog title={`Add a ${kind.slice(0, -1)}`} onClose={onClose} buttons={<Button onClick={onClose}>Cancel</Button>}>
      <input
        type="search"
        aria-label="Search"
        placeholder={`Search ${found.length} ${kind}`}
        onInput={(event) => setQuery(event.currentTarget.value)}
        onKeyDown={chooseFirst}
      />
      <ul class="choices">
        {found.map(({ name, summary }) => (
          <li key={name}>
            <Button class="choice" onClick={() => onChoose(name)}>
              <b>{labelOf(name)}</b>
              <span class="hint">{summary}</span>
            </Button>
          </li>
        ))}
        {found.length === 0 && <li class="hint">Nothing matches. Try fewer words.</li>}
      </ul>
    </Dialog>
  );
}
