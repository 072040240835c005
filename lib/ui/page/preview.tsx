import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Draft, Line, PreviewRequest } from '../protocol.js';
import { fetchPreview, type Picture } from './api.js';
import { Button, Tail } from './controls.js';
import { useEditor } from './editor.js';
import { documentOf, idOf } from './lines.js';
import { Pane, Split } from './panes.js';
import { proceduresWith, ROLES, roleOf } from './roles.js';
import { Starters } from './starters.js';
import { CLASHES, reasonOf } from './tree-line.js';
import { type Requested, useRequest } from './use-request.js';
import { labelOf, withLabels } from './words.js';

const FITTED_SIDE = 1400;
const TYPING_PAUSE = 30;
/** A preview plans all that comes before its item. From this line on, that would hold up the names. */
const FAR_DOWN = 2000;
const VIEWS = ['Fit', '100%', 'Split'] as const;

/** `version` is whatever else should have it asked for again. */
function usePicture(
  request: PreviewRequest | undefined,
  version: unknown,
  pause = 0,
  isHeld = false,
): Requested<Picture> {
  const ask = async (signal: AbortSignal): Promise<Picture | undefined> =>
    isHeld ? new Promise(() => {}) : request && fetchPreview(request, signal);
  return useRequest(ask, [request, version, isHeld], pause);
}

function unpreviewedIn({ procedures = [], exports = [] }: Draft): string[] {
  const own = procedures.filter(({ previewed, enabled }) => previewed === false && enabled !== false);
  return [...own.map(({ type }) => labelOf(type)), ...exports.flatMap(unpreviewedIn)];
}

function Roles({ line }: { readonly line: Line }): JSX.Element {
  const editor = useEditor();
  const current = roleOf(editor.recipe, line, editor);
  return (
    <div class="row roles">
      {ROLES.map((role) => (
        <Button
          key={role}
          aria-pressed={role === current}
          title={`Lays it ${role === 'background' ? 'under' : 'over'} each of the other layers`}
          onClick={() =>
            editor.set(['procedures'], proceduresWith(editor.recipe, line, role === current ? undefined : role, editor))
          }
        >
          Use as {role}
        </Button>
      ))}
    </div>
  );
}

interface ComparisonProps {
  readonly line: Line;
  /** Whose outputs show: the line's own, or in edit-layers those of its document. */
  readonly subject: Line;
  readonly visit: number;
  readonly isHeld: boolean;
}

function Comparison({ line, subject, visit, isHeld }: ComparisonProps): JSX.Element {
  const editor = useEditor();
  const { recipe } = editor;
  const [view, setView] = useState<(typeof VIEWS)[number]>('Fit');
  const [chosen, setChosen] = useState(0);
  const { outputs = [], failure } = subject;
  const output = Math.max(0, Math.min(chosen, outputs.length - 1));
  const { name, clash } = outputs[output] ?? {};
  const item = idOf(subject);
  const isSplit = view === 'Split' && name !== undefined;
  const asIs = {
    recipe: { load: recipe.load, maxPixels: recipe.maxPixels },
    item,
    fit: view === 'Fit' ? FITTED_SIDE : undefined,
  };
  const written = name === undefined ? undefined : { recipe, item, output };
  const version = [subject.stamp, visit];
  const before = usePicture(
    isSplit && written ? { ...written, still: 'unencoded' } : asIs,
    version,
    0,
    isHeld && isSplit,
  );
  const after = usePicture(
    isSplit && written ? { ...written, still: 'encoded' } : written,
    version,
    TYPING_PAUSE,
    isHeld,
  );

  const reason = reasonOf(subject, false, roleOf(recipe, subject, editor)) ?? `This ${subject.kind} is no item`;
  const instead = written
    ? undefined
    : failure
      ? withLabels(failure.message)
      : `${reason}, so nothing is written for it.`;
  const unpreviewed = unpreviewedIn(recipe);
  const isTall = (before.value?.height ?? 0) > (before.value?.width ?? 0);
  return (
    <>
      <header class="row">
        <div class="grow">
          <h3>Preview</h3>
          <p class="hint">
            <Tail>{subject.layer ?? subject.name}</Tail>
          </p>
        </div>
        <div class="segments">
          {VIEWS.map((each) => (
            <Button key={each} aria-pressed={each === view} onClick={() => setView(each)}>
              {each}
            </Button>
          ))}
        </div>
      </header>
      <div class="about">
        {(line.kind === 'layer' || line.kind === 'group') && <Roles line={line} />}
        {outputs.length > 1 && (
          <select
            aria-label="Output to preview"
            value={output}
            onChange={(event) => setChosen(Number(event.currentTarget.value))}
          >
            {outputs.map((each, index) => (
              <option key={index} value={index}>
                {each.name}
              </option>
            ))}
          </select>
        )}
        {clash && clash !== 'conflict' && <p class="warning">{CLASHES[clash]}.</p>}
        {unpreviewed.length > 0 && (
          <p class="warning">This is without {unpreviewed.join(', ')}, which the run does apply.</p>
        )}
      </div>
      <div class={`panes ${isTall ? 'tall' : ''}`}>
        {isSplit ? (
          <Split unencoded={before} encoded={after} />
        ) : (
          <>
            <Pane title="Before" shown={before} isZoomed={view !== 'Fit'} />
            <Pane title="After" shown={after} isZoomed={view !== 'Fit'} instead={instead} />
          </>
        )}
      </div>
    </>
  );
}

interface PreviewProps {
  readonly lines: readonly Line[];
  readonly selected: number;
  readonly isPlanning: boolean;
  readonly visit: number;
}

export function Preview({ lines, selected, isPlanning, visit }: PreviewProps): JSX.Element {
  const { recipe } = useEditor();
  const line = lines[selected];
  const showsDocument = recipe.mode === 'edit-layers' && !line?.outputs;
  const subject = showsDocument ? lines[documentOf(lines, selected)] : line;
  const empty = recipe.inputs?.length ? (
    <p class="empty">The selected item shows here, before and after.</p>
  ) : (
    <Starters />
  );
  return (
    <section class="preview" aria-label="Preview">
      {line && subject && line.kind !== 'folder' ? (
        <Comparison {...{ line, subject, visit }} isHeld={isPlanning && selected > FAR_DOWN} />
      ) : (
        empty
      )}
    </section>
  );
}
