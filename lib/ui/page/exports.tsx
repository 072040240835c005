import type { JSX } from 'preact';
import { useId } from 'preact/hooks';
import type { OptionSpec, OptionSpecs } from '../../options/spec.js';
import type { FormatDescription } from '../../recipe/catalogue.js';
import type { Draft, Path } from '../protocol.js';
import { Button, ErrorText, IconButton } from './controls.js';
import { hasProblemUnder, problemAt, useEditor } from './editor.js';
import { FoldedForm, OptionsForm } from './options-form.js';
import { Steps } from './steps.js';

const SET_ELSEWHERE = ['mode', 'inputs', 'plugins'];

/** In place of a format: the input's own bytes. */
const COPY = 'copy';

function formatOf(formats: readonly FormatDescription[], written: string): FormatDescription | undefined {
  const name = written.toLowerCase();
  return formats.find((format) => format.name === name || format.extensions.includes(name));
}

const formatsIn = ({ format }: Draft): string[] =>
  String(format ?? '')
    .split(/\s*,\s*/)
    .filter(Boolean);

/** An option that several of the formats have goes to them all, and each may have its own default. */
function saveOptionsOf(formats: readonly FormatDescription[], names: readonly string[]): OptionSpecs {
  const specs: Record<string, OptionSpec> = {};
  for (const [key, spec] of names.flatMap((name) => Object.entries(formatOf(formats, name)?.options ?? {}))) {
    const known = specs[key] ?? spec;
    specs[key] = known.default === spec.default ? known : { ...known, default: undefined };
  }
  return specs;
}

function FormatChoice({ target, path }: { readonly target: Draft; readonly path: Path }): JSX.Element {
  const { catalogue, set } = useEditor();
  const id = useId();
  const names = formatsIn(target);
  const choose = (index: number, name: string): void => {
    const next = [...new Set(names.toSpliced(index, 1, name))].filter(Boolean);
    // The last format's own options go with it, unless the new one has them too.
    const options = saveOptionsOf(catalogue.formats, next);
    const stays = (key: string): boolean =>
      key in catalogue.exportOptions || key in options || key === 'constraints' || key === 'procedures';
    const kept = Object.fromEntries(Object.entries(target).filter(([key]) => stays(key) && key !== 'format'));
    set(path, { ...kept, ...(next.length > 0 && { format: next.length > 1 ? next : next[0] }) });
  };
  const shown = [...names, ''];
  return (
    <div class="options">
      {shown.map((name, index) => (
        <div key={index} class="option">
          <label for={`${id}-${index}`}>{index === 0 ? 'Format' : 'Also as'}</label>
          <select
            id={`${id}-${index}`}
            value={formatOf(catalogue.formats, name)?.extensions[0] ?? name}
            onChange={(event) => choose(index, event.currentTarget.value)}
          >
            <option value="">{index === 0 ? 'As the input' : 'No other'}</option>
            {catalogue.formats
              .filter(({ can, extensions }) => can.save && extensions.length > 0)
              .map(({ summary, extensions: [extension] }) => (
                <option key={extension} value={extension}>
                  {summary}
                </option>
              ))}
            <option value={COPY}>A copy of the input</option>
          </select>
        </div>
      ))}
    </div>
  );
}

function ExportForm({ target, path }: { readonly target: Draft; readonly path: Path }): JSX.Element {
  const editor = useEditor();
  const { catalogue, recipe } = editor;
  const { format: _, name, sheet, ...general } = catalogue.exportOptions;
  const own = saveOptionsOf(catalogue.formats, formatsIn(target));
  const isLayers = recipe.mode === 'export-layers';
  const specs = {
    ...own,
    ...general,
    ...(name && { name: { ...name, default: isLayers ? '[layer name]' : '[image name]' } }),
  };
  const forMode = isLayers
    ? ['scales', 'canvas']
    : recipe.mode === 'edit-layers'
      ? ['inPlace']
      : ['widths', 'metadata'];
  const main = [...Object.keys(own).slice(0, 2), 'folder', 'name', ...forMode, 'exportMode'];
  return (
    <div class="body">
      <FormatChoice target={target} path={path} />
      <FoldedForm specs={specs} main={main} values={target} path={path}>
        {sheet && (target.exportMode === 'sheet' || target.sheet !== undefined) && (
          <OptionsForm specs={{ sheet }} values={target} path={path} />
        )}
        <ErrorText>{problemAt(editor, path) ?? problemAt(editor, [...path, 'format'])}</ErrorText>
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
    <section aria-label="Batch">
      <h3>Batch</h3>
      <FoldedForm
        specs={specs}
        main={['table', 'sort', ...(editor.recipe.mode === 'export-layers' ? ['assets'] : [])]}
        values={editor.recipe}
        path={[]}
      />
      <ErrorText>{problemAt(editor, [])}</ErrorText>
    </section>
  );
}
