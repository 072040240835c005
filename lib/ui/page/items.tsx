import type { JSX } from 'preact';
import { useMemo, useRef, useState } from 'preact/hooks';
import type { ItemId, ItemRow } from '../protocol.js';
import { thumbnailOf } from './api.js';
import { Button, ErrorText, Icon, IconButton } from './controls.js';
import { useEditor } from './editor.js';
import { FileBrowser } from './file-browser.js';
import { constraintsWithTick, keyOf, type Line, linesOf, untickedIn } from './item-tree.js';
import type { Requested } from './use-request.js';
import { count, labelOf, lastPart } from './words.js';

/** As in page.css. Only the lines in view exist, which is what keeps 50,000 items smooth. */
const LINE_HEIGHT = 46;
const SPARE_LINES = 4;
const NO_ROWS: ItemRow[] = [];

interface TreeProps {
  readonly rows: readonly ItemRow[];
  readonly selected: ItemId | undefined;
  onSelect(item: ItemId): void;
}

function outcomeOf({ failure, excludedBy, outputs = [] }: ItemRow): string {
  if (excludedBy === 'except') return 'Unticked';
  if (excludedBy)
    return excludedBy === 'recognized-file-format' ? 'Not a picture' : `Left out by ${labelOf(excludedBy)}`;
  return failure ?? `→ ${outputs.join(', ')}`;
}

function ItemLine({
  name,
  item,
  isTicked,
  onSelect,
}: {
  name: string;
  item: ItemRow;
  isTicked: boolean;
  onSelect(): void;
}): JSX.Element {
  const { recipe, set } = useEditor();
  const hasPicture = !item.failure && item.excludedBy !== 'recognized-file-format';
  return (
    <>
      <input
        type="checkbox"
        aria-label={`Include ${name}`}
        checked={isTicked}
        onChange={() => set(['constraints'], constraintsWithTick(recipe, item, !isTicked))}
      />
      <Button class="item" onClick={onSelect}>
        <span class="thumbnail checkered">
          {hasPicture ? <img key={keyOf(item)} alt="" src={thumbnailOf(item)} /> : <Icon name="file" />}
        </span>
        <span class="names">
          <span>{name}</span>
          <small class={item.failure ? 'error' : 'hint'} title={outcomeOf(item)}>
            {outcomeOf(item)}
          </small>
        </span>
        {item.hidden && <span class="badge">hidden</span>}
        {item.mark && <span class="badge warning">{item.mark}</span>}
        {item.tag && (
          <span class={`tag ${item.tag}`} role="img" aria-label={`${item.tag} tag`} title={`${item.tag} tag`} />
        )}
      </Button>
    </>
  );
}

function Tree({ rows, selected, onSelect }: TreeProps): JSX.Element {
  const { recipe } = useEditor();
  const scroller = useRef<HTMLDivElement>(null);
  const [top, setTop] = useState(0);
  const [collapsed, setCollapsed] = useState<ReadonlySet<string>>(new Set());
  const lines = useMemo(() => linesOf(rows, recipe.inputs ?? [], collapsed), [rows, recipe.inputs, collapsed]);
  const unticked = new Set(untickedIn(recipe).map(keyOf));
  const isSelected = ({ item }: Line): boolean =>
    item !== undefined && item.file === selected?.file && item.layer === selected.layer;
  const first = Math.max(0, Math.floor(top / LINE_HEIGHT) - SPARE_LINES);
  const shown = lines.slice(first, first + Math.ceil(innerHeight / LINE_HEIGHT) + 2 * SPARE_LINES);

  const toggle = (key: string): void =>
    setCollapsed(new Set(collapsed.has(key) ? [...collapsed].filter((each) => each !== key) : [...collapsed, key]));
  const selectByKey = (event: KeyboardEvent): void => {
    const from = lines.findIndex(isSelected);
    const direction = { ArrowDown: 'after', ArrowUp: 'before' }[event.key];
    const index =
      direction === 'after'
        ? lines.findIndex((line, i) => i > from && line.item)
        : lines.findLastIndex((line, i) => i < from && line.item);
    const [item, view] = [lines[index]?.item, scroller.current];
    if (!direction || !item || !view) return;
    event.preventDefault();
    onSelect(item);
    view.focus();
    view.scrollTop = Math.min(
      index * LINE_HEIGHT,
      Math.max(view.scrollTop, (index + 1) * LINE_HEIGHT - view.clientHeight),
    );
  };
  return (
    <div
      ref={scroller}
      class="tree"
      role="tree"
      aria-label="Items"
      tabIndex={0}
      onScroll={(event) => setTop(event.currentTarget.scrollTop)}
      onKeyDown={selectByKey}
    >
      <div style={{ height: `${lines.length * LINE_HEIGHT}px`, paddingTop: `${first * LINE_HEIGHT}px` }}>
        {shown.map((line) => {
          const { key, name, depth, item } = line;
          return (
            <div
              key={key}
              role="treeitem"
              tabIndex={-1}
              aria-level={depth + 1}
              aria-selected={isSelected(line)}
              class={`line ${item?.excludedBy ? 'off' : ''}`}
              style={{ paddingLeft: `${12 + depth * 16}px` }}
            >
              {item ? (
                <ItemLine
                  name={name}
                  item={item}
                  isTicked={!unticked.has(keyOf(item))}
                  onSelect={() => onSelect(item)}
                />
              ) : (
                <Button class="item group" aria-expanded={!collapsed.has(key)} onClick={() => toggle(key)}>
                  <Icon name="folder" /> {name}
                </Button>
              )}
            </div>
          );
        })}
      </div>
    </div>
  );
}

export function Items({
  listing,
  ...tree
}: Omit<TreeProps, 'rows'> & { readonly listing: Requested<{ rows: ItemRow[]; warnings: string[] }> }): JSX.Element {
  const { recipe, set, folder } = useEditor();
  const [isAdding, setAdding] = useState(false);
  const inputs = recipe.inputs ?? [];
  const rows = listing.value?.rows ?? NO_ROWS;
  const taken = useMemo(() => rows.filter(({ excludedBy }) => !excludedBy).length, [rows]);
  const add = (paths: string[]): void => {
    set(['inputs'], [...new Set([...inputs, ...paths])]);
    setAdding(false);
  };
  return (
    <section class="items" aria-label="Inputs" aria-busy={listing.isBusy}>
      <header class="row">
        <h3>Items</h3>
        <span class="hint grow" role="status">
          {rows.length > 0 && `${taken.toLocaleString('en')} of ${count(rows.length, 'item')}`}
        </span>
        <Button onClick={() => setAdding(true)}>Add files</Button>
      </header>
      <ul class="inputs">
        {inputs.map((input) => (
          <li key={input} class="chip" title={input}>
            <span>{lastPart(input)}</span>
            <IconButton
              icon="close"
              label={`Remove ${lastPart(input)}`}
              onClick={() =>
                set(
                  ['inputs'],
                  inputs.filter((each) => each !== input),
                )
              }
            />
          </li>
        ))}
      </ul>
      <ErrorText>{listing.error ?? listing.value?.warnings[0]}</ErrorText>
      {rows.length > 0 ? (
        <Tree rows={rows} {...tree} />
      ) : (
        <p class="empty">
          {inputs.length === 0
            ? 'Add files, folders or layered documents to see what each will be called.'
            : listing.isBusy
              ? 'Looking…'
              : 'There is nothing here for this mode.'}
        </p>
      )}
      {isAdding && (
        <FileBrowser
          title="Add files and folders"
          start={inputs.at(-1) ?? folder}
          choose="many"
          onChoose={add}
          onClose={() => setAdding(false)}
        />
      )}
    </section>
  );
}
