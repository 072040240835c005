import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Draft } from '../protocol.js';
import { Button } from './controls.js';
import { useEditor } from './editor.js';
import { AddFiles } from './items.js';

const STARTERS: readonly { readonly name: string; readonly summary: string; readonly recipe: Draft }[] = [
  {
    name: 'Web pictures',
    summary: 'WebP within 1600 px, in sRGB, without camera data or location',
    recipe: {
      procedures: [{ type: 'scale', width: 1600, height: 1600, enlarge: false }],
      exports: [{ format: 'webp', profile: 'srgb', metadata: 'copyright' }],
    },
  },
  {
    name: 'Thumbnails',
    summary: 'Square JPEGs of 320 px',
    recipe: {
      procedures: [{ type: 'scale', width: 320, height: 320, mode: 'cover' }],
      exports: [{ format: 'jpg', profile: 'srgb', metadata: 'none' }],
    },
  },
  {
    name: 'Watermark',
    summary: 'Your name in the corner of each picture',
    recipe: {
      procedures: [
        {
          type: 'insert-text',
          text: '© Your name',
          size: '4% image.width',
          color: 'white',
          anchor: 'bottom-right',
          margin: '3%',
          opacity: 0.8,
        },
      ],
      exports: [{}],
    },
  },
  {
    name: 'Layers to PNG',
    summary: 'Each visible layer of a PSD, XCF or other document as a file',
    recipe: { mode: 'export-layers', constraints: [{ type: 'visible', parents: true }], exports: [{ format: 'png' }] },
  },
];

/** What an empty page offers. Each is an ordinary recipe, to be changed at will. */
export function Starters(): JSX.Element {
  const { recipe, set } = useEditor();
  const [isAdding, setAdding] = useState(false);
  const start = (from: Draft): void => {
    const folder = recipe.exports?.[0]?.folder ?? 'out';
    set([], { plugins: recipe.plugins, ...from, exports: from.exports?.map((own) => ({ folder, ...own })) });
    setAdding(true);
  };
  return (
    <div class="starters">
      <h2>Start with</h2>
      {STARTERS.map(({ name, summary, recipe: from }) => (
        <Button key={name} class="choice" onClick={() => start(from)}>
          <b>{name}</b>
          <span class="hint">{summary}</span>
        </Button>
      ))}
      <p class="hint">Or add files, and build a recipe of your own.</p>
      {isAdding && <AddFiles onClose={() => setAdding(false)} />}
    </div>
  );
}
