import type { JSX } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { formatByteSize } from '../../options/byte-size.js';
import type { ItemId } from '../protocol.js';
import { fetchPreview, type Picture } from './api.js';
import { Button, ErrorText } from './controls.js';
import { useEditor } from './editor.js';
import { type Requested, useRequest } from './use-request.js';
import { lastPart } from './words.js';

const FITTED_SIDE = 1400;
const TYPING_PAUSE = 30;

/** Keeps both panes on the same part of the picture, whatever their sizes. */
function scrollOtherPane({ currentTarget: own }: { currentTarget: HTMLElement }): void {
  const other = [...document.querySelectorAll('.stage')].find((stage) => stage !== own);
  if (!other || !own.matches(':hover, :focus')) return;
  other.scrollLeft =
    ((own.scrollLeft + own.clientWidth / 2) / own.scrollWidth) * other.scrollWidth - other.clientWidth / 2;
  other.scrollTop =
    ((own.scrollTop + own.clientHeight / 2) / own.scrollHeight) * other.scrollHeight - other.clientHeight / 2;
}

function Pane({
  title,
  shown: { value, error, isBusy },
  isZoomed,
}: {
  title: string;
  shown: Requested<Picture>;
  isZoomed: boolean;
}): JSX.Element {
  const address = useMemo(() => value && URL.createObjectURL(value.blob), [value]);
  useEffect(() => () => URL.revokeObjectURL(address ?? ''), [address]);
  // At 100%, one pixel of the picture is one pixel of the screen.
  const size =
    value &&
    (isZoomed ? { width: `${value.width / devicePixelRatio}px` } : { maxWidth: `min(100%, ${value.width}px)` });
  return (
    <figure aria-label={title} aria-busy={isBusy}>
      <figcaption class="row">
        <b class="grow">{title}</b>
        {value && (
          <span class="hint">
            {value.width} × {value.height}
            {value.bytes !== undefined && ` · ${formatByteSize(value.bytes)}`}
          </span>
        )}
      </figcaption>
      <div class={`stage ${isZoomed ? 'zoomed' : ''}`} onScroll={scrollOtherPane}>
        {address && <img class="checkered" alt={title} src={address} style={size ?? {}} />}
        <ErrorText>{error}</ErrorText>
      </div>
      {value?.warnings.map((warning) => (
        <p key={warning} class="warning">
          {warning}
        </p>
      ))}
    </figure>
  );
}

function Comparison({ item }: { readonly item: ItemId }): JSX.Element {
  const { recipe } = useEditor();
  const [isZoomed, setZoomed] = useState(false);
  const [chosen, setChosen] = useState(0);
  const exports = recipe.exports ?? [];
  const beforeRequest = { recipe: {}, item, fit: isZoomed ? undefined : FITTED_SIDE };
  const afterRequest = { recipe: { ...recipe, inputs: [] }, item, export: Math.min(chosen, exports.length - 1) };
  const before = useRequest((signal) => fetchPreview(beforeRequest, signal), [beforeRequest]);
  const after = useRequest((signal) => fetchPreview(afterRequest, signal), [afterRequest], TYPING_PAUSE);
  const isTall = (before.value?.height ?? 0) > (before.value?.width ?? 0);
  return (
    <>
      <header class="row">
        <h3>Preview</h3>
        <span class="hint grow">{item.layer ?? lastPart(item.file)}</span>
        {exports.length > 1 && (
          <select
            aria-label="Export to preview"
            value={afterRequest.export}
            onChange={(event) => setChosen(Number(event.currentTarget.value))}
          >
            {exports.map((_, index) => (
              <option key={index} value={index}>
                Export {index + 1}
              </option>
            ))}
          </select>
        )}
        <div class="segments">
          <Button aria-pressed={!isZoomed} onClick={() => setZoomed(false)}>
            Fit
          </Button>
          <Button aria-pressed={isZoomed} onClick={() => setZoomed(true)}>
            100%
          </Button>
        </div>
      </header>
      <div class={`panes ${isTall ? 'tall' : ''}`}>
        <Pane title="Before" shown={before} isZoomed={isZoomed} />
        <Pane title="After" shown={after} isZoomed={isZoomed} />
      </div>
    </>
  );
}

export function Preview({ item }: { readonly item: ItemId | undefined }): JSX.Element {
  return (
    <section class="preview" aria-label="Preview">
      {item ? (
        <Comparison item={{ file: item.file, layer: item.layer }} />
      ) : (
        <p class="empty">The selected item shows here, before and after.</p>
      )}
    </section>
  );
}
