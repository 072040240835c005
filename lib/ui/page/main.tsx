import './page.css';
import { type JSX, render } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { MODES } from '../../options/mode.js';
import type { Calls, ItemId } from '../protocol.js';
import { call } from './api.js';
import { Button, ErrorText, IconButton } from './controls.js';
import { EditorContext, type History, useEditor, useHistory, withOwnExportOptions } from './editor.js';
import { BatchOptions, Exports } from './exports.js';
import { Items } from './items.js';
import { Preview } from './preview.js';
import { CommandDialog, OpenDialog, SaveDialog } from './recipe-dialogs.js';
import { RunDialog } from './run-dialog.js';
import { Steps } from './steps.js';
import { useRequest } from './use-request.js';
import { count, labelOf } from './words.js';

const CHECK_PAUSE = 150;
const LISTING_PAUSE = 150;

function useUndoKeys({ undo, redo }: History): void {
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const key = event.ctrlKey || event.metaKey ? event.key.toLowerCase() : '';
      if ((key !== 'z' && key !== 'y') || document.querySelector('dialog[open]')) return;
      event.preventDefault();
      (key === 'y' || event.shiftKey ? redo : undo)?.();
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, [undo, redo]);
}

function Toolbar({ onRan }: { onRan(): void }): JSX.Element {
  const { recipe, set, undo, redo, problems } = useEditor();
  const [dialog, setDialog] = useState<'open' | 'save' | 'command' | 'run'>();
  const close = (): void => setDialog(undefined);
  const closeRun = (): void => {
    close();
    onRan();
  };
  return (
    <header class="toolbar row">
      <h1>pixmill</h1>
      <div class="segments">
        {MODES.map((mode) => (
          <Button
            key={mode}
            aria-pressed={mode === (recipe.mode ?? 'convert')}
            onClick={() => set([], { ...recipe, mode })}
          >
            {labelOf(mode)}
          </Button>
        ))}
      </div>
      <IconButton icon="undo" label="Undo" disabled={!undo} onClick={undo} />
      <IconButton icon="redo" label="Redo" disabled={!redo} onClick={redo} />
      <span class="grow error end">{problems.length > 0 && `${count(problems.length, 'problem')} to mend`}</span>
      <Button onClick={() => setDialog('open')}>Open</Button>
      <Button onClick={() => setDialog('save')}>Save</Button>
      <Button onClick={() => setDialog('command')}>Command</Button>
      <Button class="primary" disabled={problems.length > 0 || !recipe.inputs?.length} onClick={() => setDialog('run')}>
        Run
      </Button>
      {dialog === 'open' && <OpenDialog onClose={close} />}
      {dialog === 'save' && <SaveDialog onClose={close} />}
      {dialog === 'command' && <CommandDialog onClose={close} />}
      {dialog === 'run' && <RunDialog recipe={recipe} onClose={closeRun} />}
    </header>
  );
}

function App({ catalogue, folder, recipe: initial }: ReturnType<Calls['start']>): JSX.Element {
  const history = useHistory(withOwnExportOptions(initial, catalogue));
  const { recipe } = history;
  const [clicked, setClicked] = useState<ItemId>();
  const [explained, explain] = useState<string>();
  const [runs, setRuns] = useState(0);
  useUndoKeys(history);
  const checked = useRequest((signal) => call('check', { recipe }, signal), [recipe], CHECK_PAUSE);
  const listing = useRequest((signal) => call('items', { recipe }, signal), [recipe, runs], LISTING_PAUSE);
  const rows = listing.value?.rows ?? [];
  const selected =
    (clicked && rows.find(({ file, layer }) => file === clicked.file && layer === clicked.layer)) ??
    rows.find(({ outputs }) => outputs);
  return (
    <EditorContext.Provider
      value={{ ...history, catalogue, folder, explained, explain, problems: checked.value?.problems ?? [] }}
    >
      <Toolbar onRan={() => setRuns(runs + 1)} />
      <main>
        <Items listing={listing} selected={selected} onSelect={setClicked} />
        <Preview item={selected} />
        <aside aria-label="Recipe">
          <Steps kind="constraints" steps={recipe.constraints} path={[]} />
          <Steps kind="procedures" steps={recipe.procedures} path={[]} />
          <Exports />
          <BatchOptions />
        </aside>
      </main>
    </EditorContext.Provider>
  );
}

call('start', {}).then(
  (start) => render(<App {...start} />, document.body),
  (error: Error) => render(<ErrorText>{error.message}</ErrorText>, document.body),
);
