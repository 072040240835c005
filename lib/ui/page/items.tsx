import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Draft, Plan } from '../protocol.js';
import { Button, ErrorText, IconButton } from './controls.js';
import { useEditor } from './editor.js';
import { FileBrowser } from './file-browser.js';
import { parentOf } from './paths.js';
import { Tree, type TreeProps } from './tree.js';
import type { Requested } from './use-request.js';
import { count, lastPart, withLabels } from './words.js';

/** As many as fit; a shell's `*` may name thousands. */
const MOST_CHIPS = 100;

function countOf({ lines, files }: Plan, { mode }: Draft): string {
  const items = lines.filter(({ isItem }) => isItem);
  const taken = items.filter(({ excludedBy }) => !excludedBy).length;
  const isEdit = mode === 'edit-layers';
  const all = count(items.length, isEdit ? 'layer' : 'item');
  return `${taken.toLocaleString('en')} of ${all}${files !== taken || isEdit ? ` → ${count(files, 'file')}` : ''}`;
}

export function AddFiles({ onClose }: { onClose(): void }): JSX.Element {
  const { recipe, set, folder } = useEditor();
  const { inputs = [] } = recipe;
  const add = (paths: string[]): void => {
    set(['inputs'], [...new Set([...inputs, ...paths])]);
    onClose();
  };
  const last = inputs.at(-1);
  return (
    <FileBrowser
      title="Add files and folders"
      start={last ? parentOf(last) : folder}
      choose="many"
      onChoose={add}
      onClose={onClose}
    />
  );
}

export function Items({ plan, ...tree }: Omit<TreeProps, 'lines'> & { readonly plan: Requested<Plan> }): JSX.Element {
  const { recipe, set, problems } = useEditor();
  const [isAdding, setAdding] = useState(false);
  const { inputs = [] } = recipe;
  const { value } = plan;
  const status = useMemo(() => (value?.lines.length ? countOf(value, recipe) : ''), [value]);
  const remove = (input: string): void =>
    set(['inputs'], inputs.length > 1 ? inputs.filter((each) => each !== input) : undefined);
  const emptyText = plan.isBusy ? 'Looking…' : 'There is nothing here for this mode.';
  return (
    <section class="items" aria-label="Inputs" aria-busy={plan.isBusy}>
      <header class="row">
        <div class="grow">
          <h3>Items</h3>
          <p class="hint" role="status">
            {status}
          </p>
        </div>
        <Button onClick={() => setAdding(true)}>Add files</Button>
      </header>
      <ul class="inputs">
        {inputs.slice(0, MOST_CHIPS).map((input) => (
          <li key={input} class="chip" title={input}>
            <span>{lastPart(input)}</span>
            <IconButton icon="close" label={`Remove ${lastPart(input)}`} onClick={() => remove(input)} />
          </li>
        ))}
        {inputs.length > MOST_CHIPS && (
          <li>
            <Button class="chip" onClick={() => set(['inputs'], undefined)}>
              Remove all {inputs.length.toLocaleString('en')}
            </Button>
          </li>
        )}
      </ul>
      <ErrorText>{plan.error}</ErrorText>
      {value?.warnings.slice(0, 2).map((warning) => (
        <p key={warning} class="warning">
          {withLabels(warning)}
        </p>
      ))}
      {value?.lines.length ? (
        <Tree lines={value.lines} {...tree} />
      ) : (
        <p class="empty">
          {inputs.length === 0 ? 'Add files, folders or layered documents to see what each will be called.' : emptyText}
        </p>
      )}
      {value && value.pruned > 0 && <p class="warning note">Prune removes {count(value.pruned, 'earlier output')}.</p>}
      {problems.length > 0 && status && <p class="warning note">This leaves out the parts that have problems.</p>}
      {isAdding && <AddFiles onClose={() => setAdding(false)} />}
    </section>
  );
}
