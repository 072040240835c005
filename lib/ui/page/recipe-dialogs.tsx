import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call } from './api.js';
import { Button, Dialog, ErrorText } from './controls.js';
import { useEditor, withOwnExportOptions } from './editor.js';
import { FileBrowser } from './file-browser.js';
import { useRequest } from './use-request.js';
import { lastPart } from './words.js';

interface Closable {
  onClose(): void;
}

export function OpenDialog({ onClose }: Closable): JSX.Element {
  const { recipe: current, catalogue, folder, set } = useEditor();
  const [error, setError] = useState<string>();
  const open = async ([file = '']: string[]): Promise<void> => {
    const { recipe } = await call('open', { file, mode: current.mode ?? 'convert' });
    // Batcher's settings have no inputs.
    set([], withOwnExportOptions({ inputs: current.inputs ?? [], ...recipe }, catalogue));
    onClose();
  };
  return (
    <FileBrowser
      title="Open a recipe or Batcher's settings"
      start={folder}
      choose="file"
      error={error}
      onChoose={(files) => open(files).catch((thrown: Error) => setError(thrown.message))}
      onClose={onClose}
    />
  );
}

export function SaveDialog({ onClose }: Closable): JSX.Element {
  const { recipe, folder } = useEditor();
  const [error, setError] = useState<string>();
  const [inTheWay, setInTheWay] = useState<string>();
  const save = async ([file = '']: string[]): Promise<void> => {
    const { isInTheWay } = await call('save', { file, recipe, replace: file === inTheWay });
    if (!isInTheWay) return onClose();
    setInTheWay(file);
    setError(`${lastPart(file)} exists already. Save again to replace it.`);
  };
  return (
    <FileBrowser
      title="Save the recipe"
      start={folder}
      choose="name"
      error={error}
      onChoose={(files) => save(files).catch((thrown: Error) => setError(thrown.message))}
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
