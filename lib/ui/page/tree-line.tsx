import type { JSX } from 'preact';
import type { Clash, Draft, Line, Output } from '../protocol.js';
import { Icon, Tail } from './controls.js';
import { useEditor } from './editor.js';
import { roleOf } from './roles.js';
import { DAMAGE_CODES, useThumbnail } from './thumbnails.js';
import { labelOf, withLabels } from './words.js';

const MOST_OUTPUTS = 4;
/** As in items.css. */
const [FOLDER_HEIGHT, LEAST_HEIGHT, OUTCOME_HEIGHT] = [32, 46, 17];

export const CLASHES: Record<Clash, string> = {
  conflict: 'Another output has its name, so it gets a number',
  renamed: 'A file has its name already, so it gets a number',
  exists: 'A file has this name already; the run asks what to do',
  skipped: 'The file that is there stays, so this one is not written',
  replaces: 'It replaces the file that is there',
  moves: 'The file that is there gets a number',
  'in place': 'It replaces its original',
};

const filesOf = ({ outputs = [], companions }: Line): readonly Output[] =>
  companions ? [...outputs, ...companions] : outputs;

export function heightOf(line: Line): number {
  const { kind, newNames, failure } = line;
  if (kind === 'folder') return FOLDER_HEIGHT;
  const outcomes = Math.min(filesOf(line).length, MOST_OUTPUTS) + (newNames ? 1 : 0) + (failure ? 1 : 0);
  return LEAST_HEIGHT + Math.max(0, outcomes - 1) * OUTCOME_HEIGHT;
}

/** Why nothing is written for a line that the constraints leave out. */
export function reasonOf(
  { excludedBy, kind }: Line,
  isUnticked: boolean,
  role: string | undefined,
): string | undefined {
  if (isUnticked) return 'Unticked';
  if (excludedBy === undefined) return undefined;
  if (role) return `Used as ${role}`;
  if (excludedBy === 'recognized-file-format') return 'Not a picture';
  if (excludedBy === 'no-layers') return 'Has no layers';
  return kind === 'document' ? 'None of its layers is chosen' : `Left out by ${labelOf(excludedBy)}`;
}

function OutputName({ name, clash, isProvisional }: Output): JSX.Element {
  return (
    <small class="outcome row" title={clash ? `${name}: ${CLASHES[clash]}` : name}>
      <span class="output">
        → <Tail>{name}</Tail>
      </span>
      {isProvisional && (
        <span class="badge" title="Part of this name is known only once the pixels are read">
          provisional
        </span>
      )}
      {clash && <span class="badge warning">{clash}</span>}
    </small>
  );
}

function Outputs({ outputs }: { readonly outputs: readonly Output[] }): JSX.Element {
  const shown = outputs.length > MOST_OUTPUTS ? outputs.slice(0, MOST_OUTPUTS - 1) : outputs;
  const others = outputs.slice(shown.length).map(({ name }) => name);
  return (
    <>
      {shown.map((output) => (
        <OutputName key={output.name} {...output} />
      ))}
      {others.length > 0 && (
        <small class="outcome" title={others.slice(0, 40).join('\n')}>
          and {others.length} more
        </small>
      )}
    </>
  );
}

/** Whether a file whose pixels are damaged may be written all the same. */
const withstandsDamage = ({ load, exports = [] }: Draft): boolean =>
  Boolean((load as Draft | undefined)?.salvage) || exports.some(({ format }) => String(format).includes('copy'));

/** What a line says, after its tick. */
export function LineContents({ line, isUnticked }: { readonly line: Line; readonly isUnticked: boolean }): JSX.Element {
  const editor = useEditor();
  const { kind, name, failure, newNames, hidden, tag } = line;
  const role = roleOf(editor.recipe, line, editor);
  const reason = reasonOf(line, isUnticked, role);
  const { address, damage } = useThumbnail(line, kind !== 'folder' && line.excludedBy !== 'recognized-file-format');
  if (kind === 'folder') {
    return (
      <>
        <Icon name="folder" />
        <b class="name">{name}</b>
      </>
    );
  }
  const isDoomed = damage !== undefined && !failure && !withstandsDamage(editor.recipe);
  const error = isDoomed ? damage.replace(`${line.file}: `, '') : failure?.message;
  const isDamaged = damage !== undefined || DAMAGE_CODES.includes(failure?.code ?? '');
  return (
    <>
      <span class={`thumbnail ${address ? 'checkered' : ''}`}>
        {address ? <img alt="" src={address} /> : <Icon name="file" />}
      </span>
      <span class="names">
        <span class="row">
          <span class={`name ${kind}`} title={line.layer ?? line.file}>
            {name}
          </span>
          {hidden && <span class="badge">{hidden === 'itself' ? 'hidden' : 'in hidden group'}</span>}
          {role && !line.excludedBy && <span class="badge good">{role}</span>}
          {isDamaged && (
            <span class="badge error" title={withLabels(damage ?? '')}>
              damaged
            </span>
          )}
          {tag && <span class={`tag ${tag}`} role="img" aria-label={`${tag} tag`} title={`${tag} tag`} />}
        </span>
        {reason && <small class="outcome">{reason}</small>}
        {!reason && newNames && (
          <small class="outcome output" title={newNames.join('\n')}>
            → <Tail>{newNames.join(', ')}</Tail>
          </small>
        )}
        {!reason && !isDoomed && <Outputs outputs={filesOf(line)} />}
        {!reason && error && (
          <small class="outcome error" title={withLabels(error)}>
            {withLabels(error)}
          </small>
        )}
      </span>
    </>
  );
}
