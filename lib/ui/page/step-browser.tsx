import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { StepKind } from '../protocol.js';
import { Button, Dialog } from './controls.js';
import { useEditor } from './editor.js';
import { labelOf } from './words.js';

interface StepBrowserProps {
  readonly kind: StepKind;
  onChoose(type: string): void;
  onClose(): void;
}

export function StepBrowser({ kind, onChoose, onClose }: StepBrowserProps): JSX.Element {
  const { catalogue, recipe } = useEditor();
  const [query, setQuery] = useState('');
  const words = query.toLowerCase().split(/[\s-]+/);
  const own = catalogue[kind].filter(
    ({ name, modes }) => name !== 'except' && modes.some((mode) => mode === (recipe.mode ?? 'convert')),
  );
  // Our own come before those of other programs, and a match in the name before one in the summary.
  const rank = (name: string): number =>
    (/:|^gimp-|^plug-in-/.test(name) ? 4 : 0) +
    (name.startsWith(words.join('-')) ? 0 : words.every((word) => name.includes(word)) ? 1 : 2);
  const found = [...own, ...(kind === 'procedures' ? catalogue.operations : [])]
    .filter(({ name, summary }) => words.every((word) => `${name} ${summary}`.toLowerCase().includes(word)))
    .sort((a, b) => rank(a.name) - rank(b.name));
  const chooseFirst = (event: KeyboardEvent): void => {
    if (event.key !== 'Enter' || !found[0]) return;
    event.preventDefault();
    onChoose(found[0].name);
  };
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
