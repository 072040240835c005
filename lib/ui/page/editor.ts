import { createContext } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { Catalogue, Draft, Opened, Path, Places, Problem } from '../protocol.js';

const MOST_UNDONE = 200;
/** Keystrokes in one field that come this close together are undone as one. */
const TYPING_MILLISECONDS = 1000;

function withValue(parent: unknown, [key, ...deeper]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  if (Array.isArray(parent))
    return parent.map((each, index) => (index === key ? withValue(each, deeper, value) : each));
  const { [key]: old, ...others } = (parent ?? {}) as Record<string, unknown>;
  const changed = withValue(old, deeper, value);
  // A group of options that is emptied goes, or its required ones would be missed.
  const isGone = changed === undefined || (deeper.length > 0 && JSON.stringify(changed) === '{}');
  return isGone ? others : { ...(parent as object), [key]: changed };
}

export interface History extends Opened {
  /** An undefined value removes the key. */
  set(path: Path, value: unknown): void;
  open(opened: Opened): void;
  /** From now on, this is the recipe's file. */
  keepIn(file: string): void;
  readonly undo: (() => void) | undefined;
  readonly redo: (() => void) | undefined;
}

export function useHistory(initial: Opened): History {
  const [state, setState] = useState({ versions: [initial], position: 0, lastEdit: '', editedAt: 0 });
  const moveBy = (step: number): (() => void) | undefined =>
    state.versions[state.position + step] &&
    (() => setState({ ...state, position: state.position + step, lastEdit: '' }));
  const change = (path: Path, value: unknown): void =>
    setState(({ versions, position, lastEdit, editedAt }) => {
      const edit = typeof value === 'string' || typeof value === 'number' ? path.join() : '';
      const continues = edit !== '' && edit === lastEdit && Date.now() - editedAt < TYPING_MILLISECONDS;
      const next = [
        ...versions.slice(0, position + (continues ? 0 : 1)),
        withValue(versions[position], path, value) as Opened,
      ].slice(-MOST_UNDONE);
      return { versions: next, position: next.length - 1, lastEdit: edit, editedAt: Date.now() };
    });
  const current = state.versions[state.position] as Opened;
  const keepIn = (file: string): void =>
    setState((last) => ({
      ...last,
      versions: last.versions.map((each) => (each.file === current.file ? { ...each, file } : each)),
    }));
  return {
    ...current,
    set: (path, value) => change(['recipe', ...path], value),
    open: (opened) => change([], opened),
    keepIn,
    undo: moveBy(-1),
    redo: moveBy(1),
  };
}

export interface Editor extends History, Places {
  readonly catalogue: Catalogue;
  readonly problems: readonly Problem[];
  /** The option whose help shows: the last one typed in. Were it to go with the focus, a click would miss its button. */
  readonly explained: string | undefined;
  explain(id: string): void;
}

export const EditorContext = createContext<Editor | undefined>(undefined);

export const useEditor = (): Editor => useContext(EditorContext) as Editor;

export function problemAt({ problems }: Editor, path: Path): string | undefined {
  return problems.find((problem) => problem.path.join() === path.join())?.message;
}

export function hasProblemUnder({ problems }: Editor, path: Path): boolean {
  return problems.some((problem) => problem.path.slice(0, path.length).join() === path.join());
}

/** The page shows each export whole, so what a recipe says for all of them moves into each. */
export function withOwnExportOptions(recipe: Draft, { exportOptions }: Catalogue): Draft {
  const part = (isShared: boolean): Draft =>
    Object.fromEntries(Object.entries(recipe).filter(([key]) => key in exportOptions === isShared));
  return {
    ...part(false),
    exports: (recipe.exports?.length ? recipe.exports : [{}]).map((own) => ({ ...part(true), ...own })),
  };
}
