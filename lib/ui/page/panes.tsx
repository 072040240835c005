import type { JSX, TargetedPointerEvent } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { formatByteSize } from '../../options/byte-size.js';
import type { Picture } from './api.js';
import { ErrorText } from './controls.js';
import type { Requested } from './use-request.js';
import { withLabels } from './words.js';

function useAddress(picture: Picture | undefined): string | undefined {
  const address = useMemo(() => picture && URL.createObjectURL(picture.blob), [picture]);
  useEffect(() => () => URL.revokeObjectURL(address ?? ''), [address]);
  return address;
}

/** At 100%, one pixel of the picture is one pixel of the screen. */
const fullSize = ({ width }: Picture): { width: string } => ({ width: `${width / devicePixelRatio}px` });

function factsOf({ width, height, bytes, quality, page }: Picture): string {
  const size = bytes !== undefined && formatByteSize(bytes);
  return [`${width} × ${height}`, size, quality && `quality ${quality}`, page && `page ${page[0]} of ${page[1]}`]
    .filter(Boolean)
    .join(' · ');
}

function Warnings({ picture }: { readonly picture: Picture | undefined }): JSX.Element {
  return (
    <>
      {picture?.warnings.map((warning) => (
        <p key={warning} class="warning">
          {withLabels(warning)}
        </p>
      ))}
    </>
  );
}

/** The middle of a picture says more of its quality than a corner does. */
function centre({ currentTarget }: { currentTarget: HTMLElement }): void {
  const stage = currentTarget.closest('.stage') as HTMLElement;
  if (stage.scrollLeft > 0 || stage.scrollTop > 0) return;
  stage.scrollTo((stage.scrollWidth - stage.clientWidth) / 2, (stage.scrollHeight - stage.clientHeight) / 2);
}

function pan({ buttons, movementX, movementY, currentTarget }: TargetedPointerEvent<HTMLElement>): void {
  if (buttons === 1) currentTarget.scrollBy(-movementX, -movementY);
}

/** Keeps both panes on the same part of the picture, whatever their sizes. */
function scrollOtherPane({ currentTarget: own }: { currentTarget: HTMLElement }): void {
  const other = [...document.querySelectorAll('.stage')].find((stage) => stage !== own);
  if (!other || !own.matches(':hover, :focus')) return;
  other.scrollLeft =
    ((own.scrollLeft + own.clientWidth / 2) / own.scrollWidth) * other.scrollWidth - other.clientWidth / 2;
  other.scrollTop =
    ((own.scrollTop + own.clientHeight / 2) / own.scrollHeight) * other.scrollHeight - other.clientHeight / 2;
}

interface PaneProps {
  readonly title: string;
  readonly shown: Requested<Picture>;
  readonly isZoomed: boolean;
  /** Stands in the place of a picture that will not be made. */
  readonly instead?: string | undefined;
}

export function Pane({ title, shown, isZoomed, instead }: PaneProps): JSX.Element {
  const picture = instead ? undefined : shown.value;
  const address = useAddress(picture);
  const size = picture && (isZoomed ? fullSize(picture) : { maxWidth: `min(100%, ${picture.width}px)` });
  return (
    <figure aria-label={title} aria-busy={shown.isBusy}>
      <figcaption>
        <b>{title}</b>
        {picture && <span class="hint">{factsOf(picture)}</span>}
      </figcaption>
      <div class={`stage ${isZoomed ? 'zoomed' : ''}`} onScroll={scrollOtherPane} onPointerMove={pan}>
        {address && (
          <img
            key={isZoomed}
            class="checkered"
            alt={title}
            src={address}
            style={size}
            draggable={false}
            onLoad={centre}
          />
        )}
        {instead ? <p class="empty">{instead}</p> : <ErrorText>{shown.error}</ErrorText>}
      </div>
      <Warnings picture={picture} />
    </figure>
  );
}

/** One picture at 100%: on the left as it goes into the encoder, on the right as it comes out of the file. */
export function Split({ unencoded, encoded }: Record<'unencoded' | 'encoded', Requested<Picture>>): JSX.Element {
  const [left, right] = [useAddress(unencoded.value), useAddress(encoded.value)];
  const [share, setShare] = useState(50);
  const stage = useRef<HTMLDivElement>(null);
  const cut = (): void => {
    const view = stage.current as HTMLDivElement;
    const pair = view.querySelector<HTMLElement>('.pair');
    pair?.style.setProperty('--cut', `${view.scrollLeft + (view.clientWidth * share) / 100 - pair.offsetLeft}px`);
  };
  useLayoutEffect(() => {
    const observer = new ResizeObserver(cut);
    observer.observe(stage.current as HTMLDivElement);
    cut();
    return () => observer.disconnect();
  });
  return (
    <figure aria-label="Split view" aria-busy={unencoded.isBusy || encoded.isBusy}>
      <figcaption>
        <b>Uncompressed</b>
        <span>
          <b>As written</b> {encoded.value && <span class="hint">{factsOf(encoded.value)}</span>}
        </span>
      </figcaption>
      <div ref={stage} class="stage zoomed" onScroll={cut} onPointerMove={pan}>
        {encoded.value && (
          <div class="pair" style={fullSize(encoded.value)}>
            <img class="checkered" alt="As written" src={right} draggable={false} onLoad={centre} />
            {left && <img class="checkered left" alt="Uncompressed" src={left} draggable={false} />}
          </div>
        )}
        <ErrorText>{encoded.error ?? unencoded.error}</ErrorText>
      </div>
      <input
        type="range"
        aria-label="Divider"
        value={share}
        onInput={(event) => setShare(event.currentTarget.valueAsNumber)}
      />
      <Warnings picture={encoded.value} />
    </figure>
  );
}
