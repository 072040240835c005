import type { JSX } from 'preact';
import { useId, useMemo, useRef, useState } from 'preact/hooks';
import type { Line } from '../protocol.js';
import { Button, Icon } from './controls.js';
import { useEditor } from './editor.js';
import { keyOf } from './lines.js';
import { Ticks } from './ticks.js';
import { heightOf, LineContents } from './tree-line.js';

/** Only the lines in view and this near it exist, which is what keeps 50,000 items smooth. */
const SPARE_PIXELS = 200;
const INDENT = 14;
const LINES_PER_PAGE = 10;

export interface TreeProps {
  readonly lines: readonly Line[];
  /** An index of `lines`. */
  readonly selected: number;
  onSelect(index: number): void;
}

/** The indices of the lines that no collapsed one hides, and where each starts. `tops` ends with the whole height. */
function layOut(lines: readonly Line[], collapsed: ReadonlySet<string>): { indices: number[]; tops: number[] } {
  const [indices, tops] = [[] as number[], [0]];
  let hiddenBelow = Number.POSITIVE_INFINITY;
  for (const [index, line] of lines.entries()) {
    if (line.depth > hiddenBelow) continue;
    hiddenBelow = collapsed.size > 0 && collapsed.has(keyOf(line)) ? line.depth : Number.POSITIVE_INFINITY;
    tops.push((tops[indices.length] as number) + heightOf(line));
    indices.push(index);
  }
  return { indices, tops };
}

/** The position of the line that lies at this height. */
function positionAt(tops: readonly number[], height: number): number {
  let [low, high] = [0, tops.length - 2];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((tops[middle] as number) <= height) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Scrolling draws the tree anew for each frame, but need not draw again what a line says. */
function Contents(props: Parameters<typeof LineContents>[0]): JSX.Element {
  return useMemo(() => <LineContents {...props} />, [props.line, props.isUnticked]);
}

export function Tree({ lines, selected, onSelect }: TreeProps): JSX.Element {
  const editor = useEditor();
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const [scrolled, setScrolled] = useState(0);
  const [collapsed, setCollapsed] = useState<ReadonlySet<string>>(new Set());
  const { indices, tops } = useMemo(() => layOut(lines, collapsed), [lines, collapsed]);
  const ticks = useMemo(() => new Ticks(editor.recipe, lines, editor), [editor.recipe, lines]);
  const height = tops.at(-1) as number;
  // A list that has shrunk is drawn before the browser has scrolled back to it.
  const top = Math.min(scrolled, Math.max(0, height - (scroller.current?.clientHeight ?? 0)));
  const first = positionAt(tops, top - SPARE_PIXELS);
  const shown = indices.slice(first, positionAt(tops, top + innerHeight + SPARE_PIXELS) + 1);

  const isExpanded = (index: number): boolean | undefined => {
    const line = lines[index] as Line;
    return (lines[index + 1]?.depth ?? 0) > line.depth ? !collapsed.has(keyOf(line)) : undefined;
  };
  const fold = (index: number): void => {
    const next = new Set(collapsed);
    const key = keyOf(lines[index] as Line);
    if (!next.delete(key)) next.add(key);
    setCollapsed(next);
  };
  const tick = (index: number): void => {
    if (ticks.stateOf(index) !== undefined) editor.set(['constraints'], ticks.toggled(index));
  };
  const moveTo = (wanted: number): void => {
    const position = Math.max(0, Math.min(indices.length - 1, wanted));
    const view = scroller.current as HTMLDivElement;
    const lowest = (tops[position + 1] as number) - view.clientHeight;
    view.scrollTop = Math.min(tops[position] as number, Math.max(view.scrollTop, lowest));
    onSelect(indices[position] as number);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const position = indices.findLastIndex((index) => index <= selected);
    const line = lines[selected];
    const parent = (): number =>
      indices.findLastIndex((i) => i < selected && (lines[i] as Line).depth < (line?.depth ?? 0));
    const actions: Record<string, () => unknown> = {
      ArrowDown: () => moveTo(position + 1),
      ArrowUp: () => moveTo(position - 1),
      PageDown: () => moveTo(position + LINES_PER_PAGE),
      PageUp: () => moveTo(position - LINES_PER_PAGE),
      Home: () => moveTo(0),
      End: () => moveTo(indices.length),
      ArrowRight: () =>
        line && (isExpanded(selected) === false ? fold(selected) : isExpanded(selected) && moveTo(position + 1)),
      ArrowLeft: () => line && (isExpanded(selected) ? fold(selected) : line.depth > 0 && moveTo(parent())),
      ' ': () => line && tick(selected),
    };
    if (!actions[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    actions[event.key]?.();
  };

  return (
    <div
      ref={scroller}
      class="tree"
      role="tree"
      aria-label="Items"
      aria-activedescendant={shown.includes(selected) ? `${id}-${selected}` : undefined}
      tabIndex={0}
      onScroll={(event) => setScrolled(event.currentTarget.scrollTop)}
      onKeyDown={onKeyDown}
      onFocusIn={({ currentTarget }) => currentTarget.focus()}
    >
      <div class="lines" style={{ height: `${height}px` }}>
        {shown.map((index, offset) => {
          const line = lines[index] as Line;
          const state = ticks.stateOf(index);
          const expanded = isExpanded(index);
          return (
            <div
              key={index}
              id={`${id}-${index}`}
              role="treeitem"
              tabIndex={-1}
              aria-level={line.depth + 1}
              aria-selected={index === selected}
              aria-expanded={expanded}
              aria-checked={state}
              class={`line ${line.excludedBy || state === false ? 'off' : ''}`}
              style={{
                top: `${tops[first + offset]}px`,
                height: `${heightOf(line)}px`,
                paddingLeft: `${4 + line.depth * INDENT}px`,
              }}
            >
              <span class="twisty">
                {expanded !== undefined && (
                  <Button
                    class="plain"
                    tabIndex={-1}
                    aria-label={`${expanded ? 'Collapse' : 'Expand'} ${line.name}`}
                    onClick={() => fold(index)}
                  >
                    <Icon name={expanded ? 'down' : 'right'} />
                  </Button>
                )}
              </span>
              {state !== undefined && (
                <input
                  type="checkbox"
                  tabIndex={-1}
                  aria-label={`Include ${line.name}`}
                  checked={state === true}
                  indeterminate={state === 'mixed'}
                  onChange={() => tick(index)}
                />
              )}
              <Button
                class="item"
                tabIndex={-1}
                onClick={() => (line.kind === 'folder' ? fold(index) : onSelect(index))}
              >
                <Contents line={line} isUnticked={state === false} />
              </Button>
            </div>
          );
        })}
      </div>
    </div>
  );
}
