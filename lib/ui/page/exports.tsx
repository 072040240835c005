import type { JSX } from 'preact';
import { useId } from 'preact/hooks';
import type { FormatDescription } from '../../recipe/catalogue.js';
import type { Draft, Path } from '../protocol.js';
import { Button, ErrorText, IconButton } from './controls.js';
import { hasProblemUnder, problemAt, useEditor } from './editor.js';
import { FoldedForm, OptionsForm } from './options-form.js';
import { Steps } from './steps.js';

const SET_ELSEWHERE = ['mode', 'inputs', 'plugins'];

function formatOf(formats: readonly FormatDescription[], written: unknown): FormatDescription | undefined {
  const name = String(written).toLowerCase();
  return formats.find((format) => format.name === name || format.extensions.includes(name));
}

function FormatChoice({ target, path }: { readonly target: Draft; readonly path: Path }): JSX.Element {
  const { catalogue, set } = useEditor();
  const id = useId();
  const choose = (format: string): void => {
    // The last format's own options go with it, unless the new one has them too.
    const options = formatOf(catalogue.formats, format)?.options ?? {};
    const stays = (key: string): boolean =>
      key !== 'format' && (key in catalogue.exportOptions || key in options || Array.isArray(target[key]));
    set(path, {
      ...Object.fromEntries(Object.entries(target).filter(([key]) => stays(key))),
      ...(format && { format }),
    });
  };
  return (
    <div class="option">
      <label for={id}>Format</label>
      <select
        id={id}
        value={formatOf(catalogue.formats, target.format)?.extensions[0] ?? ''}
        onChange={(event) => choose(event.currentTarget.value)}
      >
        <option value="">As the input</option>
        {catalogue.formats
          .filter(({ can }) => can.save)
          .map(({ name, summary, extensions }) => (
            <option key={name} value={extensions[0]}>
              {summary}
            </option>
          ))}
      </select>
    </div>
  );
}

function ExportForm({ target, path }: { readonly target: Draft; readonly path: Path }): JSX.Element {
  const editor = useEditor();
  const { catalogue, recipe } = editor;
  const { format: _, name, ...general } = catalogue.exportOptions;
  const own = formatOf(catalogue.formats, target.format)?.options ?? {};
  const isLayers = recipe.mode === 'export-layers';
  const specs = {
    ...general,
    ...own,
    ...(name && { name: { ...name, default: isLayers ? '[layer name]' : '[image name]' } }),
  };
  return (
    <div class="body">
      <FormatChoice target={target} path={path} />
      <FoldedForm
        specs={specs}
        main={[...Object.keys(own).slice(0, 2), 'folder', 'name', isLayers ? 'canvas' : 'metadata']}
        values={target}
        path={path}
      >
        <ErrorText>{problemAt(editor, path)}</ErrorText>
      </FoldedForm>
      <details class="more" open={Boolean(target.procedures?.length || target.constraints?.length)}>
        <summary>Steps for this export only</summary>
        <Steps kind="constraints" steps={target.constraints} path={path} />
        <Steps kind="procedures" steps={target.procedures} path={path} />
      </details>
    </div>
  );
}

export function Exports(): JSX.Element {
  const editor = useEditor();
  const exports = editor.recipe.exports ?? [];
  return (
    <section aria-label="Exports">
      <header class="row">
        <h3 class="grow">Exports</h3>
        <Button onClick={() => editor.set(['exports'], [...exports, { folder: exports.at(-1)?.folder }])}>
          Add export
        </Button>
      </header>
      <ol class="cards">
        {exports.map((target, index) => (
          <li
            key={index}
            class={`card ${hasProblemUnder(editor, ['exports', index]) ? 'invalid' : ''}`}
            aria-label={`Export ${index + 1}`}
          >
            {exports.length > 1 && (
              <div class="row head">
                <b class="grow">Export {index + 1}</b>
                <IconButton
                  icon="close"
                  label={`Remove export ${index + 1}`}
                  onClick={() => editor.set(['exports'], exports.toSpliced(index, 1))}
                />
              </div>
            )}
            <ExportForm target={target} path={['exports', index]} />
          </li>
        ))}
      </ol>
    </section>
  );
}

export function BatchOptions(): JSX.Element {
  const editor = useEditor();
  const specs = Object.fromEntries(
    Object.entries(editor.catalogue.batchOptions).filter(([key]) => !SET_ELSEWHERE.includes(key)),
  );
  return (
    <section>
      <details class="more">
        <summary>Batch options</summary>
        <OptionsForm specs={specs} values={editor.recipe} path={[]} />
      </details>
      <ErrorText>{problemAt(editor, [])}</ErrorText>
    </section>
  );
}
