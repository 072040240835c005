import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Folder } from '../protocol.js';
import { call } from './api.js';
import { Button, Dialog, ErrorText, Icon, IconButton, onEnter } from './controls.js';
import { useEditor } from './editor.js';
import { absolute } from './paths.js';
import { useRequest } from './use-request.js';
import { count } from './words.js';

const MOST_SHOWN = 500;
const GLOB = /[*?[{]/;

interface FileBrowserProps {
  readonly title: string;
  readonly start: string;
  /** Several files and folders; one file; one folder; or a file's name to save under. */
  readonly choose: 'many' | 'file' | 'folder' | 'name';
  /** The name to offer. */
  readonly name?: string;
  /** Shown at first. */
  readonly error?: string | undefined;
  /** What it throws is shown, and the dialog stays. */
  onChoose(paths: string[]): void | Promise<void>;
  onClose(): void;
}

/** Why what is typed cannot be chosen. A folder to write in need not exist yet. */
function objectionTo({ path, kind }: Folder['wanted'], choose: FileBrowserProps['choose']): string | undefined {
  if (choose === 'folder' || choose === 'name')
    return kind === 'file' ? `${path} is a file; choose a folder.` : undefined;
  if (kind === 'missing')
    return choose === 'many' && GLOB.test(path) ? undefined : `There is no ${path}; check the path.`;
  return choose === 'file' && kind === 'folder' ? 'Choose a file in this folder.' : undefined;
}

function confirmLabel(
  choose: FileBrowserProps['choose'],
  ticked: number,
  wanted: Folder['wanted'] | undefined,
): string {
  if (choose !== 'many') return { name: 'Save', folder: 'Choose this folder', file: 'Choose' }[choose];
  if (ticked > 0) return `Add ${count(ticked, 'item')}`;
  return wanted?.kind === 'file' ? 'Add this file' : 'Add this folder';
}

function NewFolder({ onName }: { onName(name: string): void }): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => input.current?.focus(), []);
  const make = (): void => onName(input.current?.value.trim() ?? '');
  return (
    <div class="row">
      <input
        ref={input}
        class="grow"
        aria-label="Name of the new folder"
        placeholder="Name"
        onKeyDown={onEnter(make)}
      />
      <Button onClick={make}>Create</Button>
    </div>
  );
}

/** The path field is the one truth: the list follows it, and confirming takes what it says at that moment. */
export function FileBrowser({ title, start, choose, onChoose, onClose, ...first }: FileBrowserProps): JSX.Element {
  const places = useEditor();
  const [path, setPath] = useState(() => absolute(start, places));
  const [filter, setFilter] = useState('');
  const [name, setName] = useState(first.name ?? '');
  const [ticked, setTicked] = useState<readonly string[]>([]);
  const [isNaming, setNaming] = useState(false);
  const [error, setError] = useState(first.error);
  const { value: folder, error: unreadable } = useRequest((signal) => call('browse', { path }, signal), [path]);
  const matching = (folder?.entries ?? []).filter(
    (entry) => (entry.isFolder || choose !== 'folder') && entry.name.toLowerCase().includes(filter.toLowerCase()),
  );

  const attempt = (action: () => void | Promise<void>) => (): void => {
    setError(undefined);
    (async () => action())().catch((thrown: Error) => setError(thrown.message));
  };
  const toggle = (file: string): void =>
    setTicked(ticked.includes(file) ? ticked.filter((each) => each !== file) : [...ticked, file]);
  const enter = (next: string): void => {
    setPath(next);
    setFilter('');
    setError(undefined);
  };
  const pick = (entry: Folder['entries'][number], clicks: number): void => {
    if (clicks > 1) return;
    if (entry.isFolder) enter(entry.path);
    else if (choose === 'many') toggle(entry.path);
    else if (choose === 'name') setName(entry.name);
    else attempt(() => onChoose([entry.path]))();
  };
  const confirm = attempt(async () => {
    if (ticked.length > 0) return onChoose([...ticked]);
    const { wanted } = await call('browse', { path });
    const objection = objectionTo(wanted, choose);
    if (objection) throw new Error(objection);
    return onChoose([choose === 'name' ? absolute(name, { ...places, folder: wanted.path }) : wanted.path]);
  });
  const makeFolder = (typed: string): void =>
    attempt(async () => {
      if (typed) enter((await call('makeFolder', { within: path, name: typed })).path);
      setNaming(false);
    })();
  const writes = choose === 'folder' || choose === 'name';

  const buttons = (
    <>
      {writes && <Button onClick={() => setNaming(!isNaming)}>New folder</Button>}
      {choose === 'name' ? (
        <input
          aria-label="File name"
          class="grow"
          autofocus
          value={name}
          onInput={(event) => setName(event.currentTarget.value)}
          onKeyDown={onEnter(confirm)}
        />
      ) : (
        <span class="grow" />
      )}
      <Button onClick={onClose}>Cancel</Button>
      <Button class="primary" disabled={choose === 'name' && name.trim() === ''} onClick={confirm}>
        {confirmLabel(choose, ticked.length, folder?.wanted)}
      </Button>
    </>
  );
  return (
    <Dialog title={title} onClose={onClose} buttons={buttons}>
      <div class="row">
        <IconButton
          icon="up"
          label="Parent folder"
          onClick={() => enter((folder?.wanted.kind === 'missing' ? folder.path : folder?.parent) ?? start)}
        />
        <input
          aria-label="Folder"
          class="grow"
          spellcheck={false}
          value={path}
          onInput={(event) => enter(event.currentTarget.value)}
          onKeyDown={choose === 'file' ? onEnter(confirm) : undefined}
        />
        <input
          aria-label="Filter"
          type="search"
          placeholder="Filter"
          value={filter}
          onInput={(event) => setFilter(event.currentTarget.value)}
        />
      </div>
      {isNaming && <NewFolder onName={makeFolder} />}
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
            <Button class="choice row" onClick={({ detail }) => pick(entry, detail)}>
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
      {writes && folder?.wanted.kind === 'missing' && (
        <p class="hint">{folder.wanted.path} is new, and is made when something is written there.</p>
      )}
      <ErrorText>{error ?? unreadable}</ErrorText>
    </Dialog>
  );
}
