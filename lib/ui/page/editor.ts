import { createContext } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { Catalogue, Draft, Path, Problem } from '../protocol.js';

const MOST_UNDONE = 200;
/** Keystrokes in one field that come this close together are undone as one. */
const TYPING_MILLISECONDS = 1000;

function withValue(parent: unknown, [key, ...deeper]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  if (Array.isArray(parent))
    return parent.map((each, index) => (index === key ? withValue(each, deeper, value) : each));
  const { [key]: old, ...others } = (parent ?? {}) as Record<string, unknown>;
  const changed = withValue(old, deeper, value);
  return changed === undefined ? others : { ...(parent as object), [key]: changed };
}

export interface History {
  readonly recipe: Draft;
  /** An undefined value removes the key. */
  set(path: Path, value: unknown): void;
  readonly undo: (() => void) | undefined;
  readonly redo: (() => void) | undefined;
}

export function useHistory(initial: Draft): History {
  const [state, setState] = useState({ versions: [initial], position: 0, lastEdit: '', editedAt: 0 });
  const moveBy = (step: number): (() => void) | undefined =>
    state.versions[state.position + step] &&
    (() => setState({ ...state, position: state.position + step, lastEdit: '' }));
  const set = (path: Path, value: unknown): void =>
    setState(({ versions, position, lastEdit, editedAt }) => {
      const edit = typeof value === 'string' || typeof value === 'number' ? path.join() : '';
      const continues = edit !== '' && edit === lastEdit && Date.now() - editedAt < TYPING_MILLISECONDS;
      const next = [
        ...versions.slice(0, position + (continues ? 0 : 1)),
        withValue(versions[position], path, value) as Draft,
      ].slice(-MOST_UNDONE);
      return { versions: next, position: next.length - 1, lastEdit: edit, editedAt: Date.now() };
    });
  return { recipe: state.versions[state.position] as Draft, set, undo: moveBy(-1), redo: moveBy(1) };
}

export interface Editor extends History {
  readonly catalogue: Catalogue;
  readonly problems: readonly Problem[];
  /** Where file dialogs start. */
  readonly folder: string;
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
