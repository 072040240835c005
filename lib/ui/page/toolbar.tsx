import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { MODES } from '../../options/mode.js';
import type { Draft, Plan } from '../protocol.js';
import { call } from './api.js';
import { Button, IconButton } from './controls.js';
import { useEditor } from './editor.js';
import { CommandDialog, OpenDialog, SaveDialog } from './recipe-dialogs.js';
import { RunDialog } from './run-dialog.js';
import type { Requested } from './use-request.js';
import { count, labelOf, lastPart, withLabels } from './words.js';

/** Ctrl or Cmd with a letter; a capital stands for Shift. */
function useShortcuts(actions: Record<string, (() => unknown) | undefined>): void {
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const key = event.shiftKey ? event.key.toUpperCase() : event.key.toLowerCase();
      if (!(event.ctrlKey || event.metaKey) || !(key in actions) || document.querySelector('dialog[open]')) return;
      event.preventDefault();
      actions[key]?.();
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  });
}

interface ToolbarProps {
  readonly plan: Requested<Plan>;
  /** The disk may have changed, or is about to matter. */
  onLookAgain(): void;
}

export function Toolbar({ plan, onLookAgain }: ToolbarProps): JSX.Element {
  const { recipe, file, set, undo, redo, problems } = useEditor();
  const [dialog, setDialog] = useState<'open' | 'save' | 'command' | 'run'>();
  const [saved, setSaved] = useState<Draft>();
  const [objection, setObjection] = useState<string>();
  const close = (): void => setDialog(undefined);
  const saveAs = (reason?: string): void => {
    setObjection(reason);
    setDialog('save');
  };
  const save = async (): Promise<void> => {
    if (!file) return saveAs();
    try {
      const { isInTheWay } = await call('save', { file, recipe, replace: false, from: file });
      if (isInTheWay) saveAs(`${lastPart(file)} has been changed since it was opened here.`);
      else setSaved(recipe);
    } catch (error) {
      saveAs((error as Error).message);
    }
  };
  const showRun = (isShown: boolean): void => {
    onLookAgain();
    setDialog(isShown ? 'run' : undefined);
  };
  useShortcuts({ z: undo, Z: redo, y: redo, s: save, S: () => saveAs() });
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
      <div class="grow end status">
        <p class="hint" role="status" title={file}>
          {file && `${saved === recipe ? 'Saved ' : ''}${lastPart(file)}`}
        </p>
        <p class="error" title={problems.map(({ message }) => withLabels(message)).join('\n')}>
          {problems.length > 0 && `${count(problems.length, 'problem')} to mend`}
        </p>
      </div>
      <Button onClick={() => setDialog('open')}>Open</Button>
      <Button onClick={save}>Save</Button>
      {file && <Button onClick={() => saveAs()}>Save as</Button>}
      <Button onClick={() => setDialog('command')}>Command</Button>
      <Button
        class="primary"
        disabled={problems.length > 0 || !(recipe.inputs?.length || plan.value?.taken)}
        onClick={() => showRun(true)}
      >
        Run
      </Button>
      {dialog === 'open' && <OpenDialog onClose={close} />}
      {dialog === 'save' && <SaveDialog reason={objection} onSaved={setSaved} onClose={close} />}
      {dialog === 'command' && <CommandDialog onClose={close} />}
      {dialog === 'run' && <RunDialog recipe={recipe} plan={plan} onClose={() => showRun(false)} />}
    </header>
  );
}
