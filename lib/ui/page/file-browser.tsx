import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Folder } from '../protocol.js';
import { call } from './api.js';
import { Button, Dialog, ErrorText, Icon, IconButton } from './controls.js';
import { useRequest } from './use-request.js';
import { count } from './words.js';

const MOST_SHOWN = 500;

interface FileBrowserProps {
  readonly title: string;
  readonly start: string;
  /** Several files and folders; one file; one folder; or a file's name to save under. */
  readonly choose: 'many' | 'file' | 'folder' | 'name';
  readonly error?: string | undefined;
  onChoose(paths: string[]): void;
  onClose(): void;
}

function confirmLabel(choose: FileBrowserProps['choose'], ticked: number): string {
  if (choose === 'many') return ticked > 0 ? `Add ${count(ticked, 'item')}` : 'Add this folder';
  return choose === 'name' ? 'Save' : 'Choose this folder';
}

export function FileBrowser({ title, start, choose, error, onChoose, onClose }: FileBrowserProps): JSX.Element {
  const [path, setPath] = useState(start);
  const [filter, setFilter] = useState('');
  const [name, setName] = useState('recipe.yaml');
  const [ticked, setTicked] = useState<readonly string[]>([]);
  const { value: folder, error: unreadable } = useRequest((signal) => call('browse', { path }, signal), [path]);
  const matching = (folder?.entries ?? []).filter(
    (entry) => (entry.isFolder || choose !== 'folder') && entry.name.toLowerCase().includes(filter.toLowerCase()),
  );

  const toggle = (file: string): void =>
    setTicked(ticked.includes(file) ? ticked.filter((each) => each !== file) : [...ticked, file]);
  const enter = (next: string): void => {
    setPath(next);
    setFilter('');
  };
  const pick = (entry: Folder['entries'][number]): void => {
    if (entry.isFolder) enter(entry.path);
    else if (choose === 'many') toggle(entry.path);
    else if (choose === 'name') setName(entry.name);
    else onChoose([entry.path]);
  };
  const confirm = (): void =>
    onChoose(
      ticked.length > 0 ? [...ticked] : [choose === 'name' ? `${folder?.path}/${name}` : (folder?.path ?? path)],
    );

  const buttons = (
    <>
      {choose === 'name' && (
        <input
          aria-label="File name"
          class="grow"
          value={name}
          onInput={(event) => setName(event.currentTarget.value)}
        />
      )}
      <Button onClick={onClose}>Cancel</Button>
      {choose !== 'file' && (
        <Button class="primary" disabled={!folder} onClick={confirm}>
          {confirmLabel(choose, ticked.length)}
        </Button>
      )}
    </>
  );
  return (
    <Dialog title={title} onClose={onClose} buttons={buttons}>
      <div class="row">
        <IconButton icon="up" label="Parent folder" onClick={() => enter(folder?.parent ?? start)} />
        <input
          aria-label="Folder"
          class="grow"
          key={folder?.path}
          defaultValue={folder?.path ?? path}
          onChange={(event) => enter(event.currentTarget.value)}
        />
        <input
          aria-label="Filter"
          type="search"
          placeholder="Filter"
          value={filter}
          onInput={(event) => setFilter(event.currentTarget.value)}
        />
      </div>
      <ul class="choices">
        {matching.slice(0, MOST_SHOWN).map((entry) => (
          <li key={entry.path} class="row">
            {choose === 'many' && (
              <input
                type="checkbox"
                aria-label={`Select ${entry.name}`}
                checked={ticked.includes(entry.path)}
                onChange={() => toggle(entry.path)}
              />
            )}
            <Button class="choice row" onClick={() => pick(entry)}>
              <Icon name={entry.isFolder ? 'folder' : 'file'} />
              {entry.name}
            </Button>
          </li>
        ))}
        {matching.length > MOST_SHOWN && (
          <li class="hint">{count(matching.length - MOST_SHOWN, 'more file')}: filter to find one.</li>
        )}
        {folder && matching.length === 0 && <li class="hint">Nothing here.</li>}
      </ul>
      <ErrorText>{error ?? unreadable}</ErrorText>
    </Dialog>
  );
}
