import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Draft } from '../protocol.js';
import { call } from './api.js';
import { Button, Dialog, ErrorText } from './controls.js';
import { useEditor, withOwnExportOptions } from './editor.js';
import { FileBrowser } from './file-browser.js';
import { parentOf } from './paths.js';
import { useRequest } from './use-request.js';
import { lastPart } from './words.js';

interface Closable {
  onClose(): void;
}

export function OpenDialog({ onClose }: Closable): JSX.Element {
  const { recipe: current, file, catalogue, folder, open } = useEditor();
  const choose = async ([chosen = '']: string[]): Promise<void> => {
    const opened = await call('open', { file: chosen, mode: current.mode ?? 'convert' });
    // Batcher's settings have no inputs.
    const inputs = !opened.recipe.table && current.inputs && { inputs: current.inputs };
    open({ ...opened, recipe: withOwnExportOptions({ ...inputs, ...opened.recipe }, catalogue) });
    onClose();
  };
  return (
    <FileBrowser
      title="Open a recipe or Batcher's settings"
      start={file ? parentOf(file) : folder}
      choose="file"
      onChoose={choose}
      onClose={onClose}
    />
  );
}

interface SaveProps extends Closable {
  /** Why Save did not simply write the recipe's own file. */
  readonly reason: string | undefined;
  onSaved(recipe: Draft): void;
}

export function SaveDialog({ reason, onSaved, onClose }: SaveProps): JSX.Element {
  const { recipe, file: from, folder, keepIn } = useEditor();
  const [inTheWay, setInTheWay] = useState<string>();
  const save = async ([chosen = '']: string[]): Promise<void> => {
    const file = lastPart(chosen).includes('.') ? chosen : `${chosen}.yaml`;
    const { isInTheWay } = await call('save', { file, recipe, from, replace: file === inTheWay });
    setInTheWay(file);
    if (isInTheWay) throw new Error(`${lastPart(file)} exists already. Save again to replace it.`);
    keepIn(file);
    onSaved(recipe);
    onClose();
  };
  return (
    <FileBrowser
      title="Save the recipe"
      start={from ? parentOf(from) : folder}
      choose="name"
      name={from ? lastPart(from) : 'recipe.yaml'}
      error={reason}
      onChoose={save}
      onClose={onClose}
    />
  );
}

export function CommandDialog({ onClose }: Closable): JSX.Element {
  const { recipe } = useEditor();
  const [isCopied, setCopied] = useState(false);
  const { value, error } = useRequest((signal) => call('command', { recipe }, signal), [recipe]);
  const copy = (): Promise<void> => navigator.clipboard.writeText(value?.command ?? '').then(() => setCopied(true));
  const buttons = (
    <>
      <Button onClick={onClose}>Close</Button>
      <Button class="primary" disabled={!value} onClick={copy}>
        {isCopied ? 'Copied' : 'Copy'}
      </Button>
    </>
  );
  return (
    <Dialog title="The same batch as a command" onClose={onClose} buttons={buttons}>
      {value && <pre>{value.command}</pre>}
      <ErrorText>{error}</ErrorText>
    </Dialog>
  );
}
