import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { call } from './api.js';
import { Button, ErrorText, IconButton, Tail } from './controls.js';
import { useEditor } from './editor.js';
import { FileBrowser } from './file-browser.js';
import { absolute, shortened } from './paths.js';
import { useRequest } from './use-request.js';

export interface TextProps {
  readonly id: string;
  readonly value: string;
  readonly placeholder: string;
  onChange(text: string): void;
}

export function TextInput({ onChange, ...props }: TextProps): JSX.Element {
  return (
    <input
      {...props}
      spellcheck={false}
      aria-describedby={`${props.id}-help`}
      onInput={(event) => onChange(event.currentTarget.value)}
    />
  );
}

function parsed(text: string): unknown {
  try {
    return /^\s*[[{]/.test(text) ? JSON.parse(text) : text || undefined;
  } catch {
    return text;
  }
}

/** For an option that takes any value: lists and groups are written as JSON. */
export function AnyInput({
  value,
  onChange,
  ...props
}: Pick<TextProps, 'id' | 'placeholder'> & { readonly value: unknown; onChange(value: unknown): void }): JSX.Element {
  const [typed, setTyped] = useState('');
  const isAsTyped = JSON.stringify(parsed(typed)) === JSON.stringify(value);
  const type = (text: string): void => {
    setTyped(text);
    onChange(parsed(text));
  };
  const text = typeof value === 'object' ? JSON.stringify(value) : String(value ?? '');
  return <TextInput {...props} value={isAsTyped ? typed : text} onChange={type} />;
}

export function ColorInput(props: TextProps): JSX.Element {
  const picked = /^#[\da-f]{6}/i.exec(props.value)?.[0] ?? (props.placeholder === 'black' ? '#000000' : '#ffffff');
  return (
    <div class="row">
      <TextInput {...props} />
      <input
        type="color"
        aria-label="Pick a colour"
        value={picked}
        onInput={(event) => props.onChange(event.currentTarget.value)}
      />
    </div>
  );
}

/** A path that was not typed here is shown as short as it could have been. Under it is what it means. */
export function FileInput({ isFolder, ...props }: TextProps & { readonly isFolder: boolean }): JSX.Element {
  const places = useEditor();
  const [isBrowsing, setBrowsing] = useState(false);
  const [typed, setTyped] = useState<string>();
  const shown = typed === props.value ? typed : shortened(props.value, places);
  const meant = absolute(props.value, places);
  const type = (text: string): void => {
    setTyped(text);
    props.onChange(text);
  };
  const choose = ([file = '']: string[]): void => {
    props.onChange(file);
    setBrowsing(false);
  };
  return (
    <div>
      <div class="row">
        <TextInput {...props} value={shown} onChange={type} />
        <IconButton icon="folder" label="Browse" onClick={() => setBrowsing(true)} />
      </div>
      {shown !== '' && shown !== meant && !shown.includes('://') && (
        <small class="hint" title={meant}>
          <Tail>{meant}</Tail>
        </small>
      )}
      {isBrowsing && (
        <FileBrowser
          title={`Choose a ${isFolder ? 'folder' : 'file'}`}
          start={meant}
          choose={isFolder ? 'folder' : 'file'}
          onChoose={choose}
          onClose={() => setBrowsing(false)}
        />
      )}
    </div>
  );
}

/** Offers the fields, and explains the one that the cursor is in. */
export function PatternInput({ id, value, placeholder, onChange }: TextProps): JSX.Element {
  const { catalogue, recipe } = useEditor();
  const input = useRef<HTMLInputElement>(null);
  const [cursor, setCursor] = useState(value.length);
  const fields = catalogue.fields.filter(
    ({ modes, overlayOnly }) => !overlayOnly && modes.some((mode) => mode === (recipe.mode ?? 'convert')),
  );
  const opening = value.lastIndexOf('[', Math.max(0, cursor - 1));
  const isInside = opening >= 0 && !value.slice(opening, Math.max(opening, cursor - 1)).includes(']');
  const typed = isInside ? /^\[\s*([^,\]]*)/.exec(value.slice(opening))?.[1]?.trim() : undefined;
  const current = fields.find(({ name }) => name === (/^\d+$/.test(typed ?? '') ? 'number' : typed));

  const follow = (): void => setCursor(input.current?.selectionStart ?? 0);
  const insert = (text: string): void => {
    const element = input.current as HTMLInputElement;
    element.focus();
    element.setRangeText(text, cursor, cursor, 'end');
    onChange(element.value);
    follow();
  };
  return (
    <div class="pattern">
      <input
        ref={input}
        {...{ id, value, placeholder }}
        spellcheck={false}
        onInput={(event) => onChange(event.currentTarget.value)}
        onKeyUp={follow}
        onClick={follow}
      />
      <div class="fields">
        {fields.map(({ name, summary }) => (
          <Button
            key={name}
            class="chip"
            title={summary}
            onClick={() => insert(`[${name === 'number' ? '001' : name}]`)}
          >
            {name}
          </Button>
        ))}
        {current && (
          <dl class="examples">
            <p>{current.summary}</p>
            {current.examples.map(({ pattern, result }) => (
              <div key={pattern}>
                <dt>{pattern}</dt>
                <dd>{result}</dd>
              </div>
            ))}
          </dl>
        )}
      </div>
    </div>
  );
}

export function RegexInput({ ignoreCase, ...props }: TextProps & { readonly ignoreCase: boolean }): JSX.Element {
  const [sample, setSample] = useState('');
  const request = { source: props.value, sample, ignoreCase };
  const { value, error } = useRequest(
    async (signal) => (sample ? call('regex', request, signal) : undefined),
    [request],
    100,
  );
  const groups = value?.groups?.slice(1).map(([key, text]) => `{$${key}} = ${text}`);
  return (
    <div class="stack">
      <TextInput {...props} />
      <input
        aria-label="Sample name"
        placeholder="Try it on a name"
        value={sample}
        onInput={(event) => setSample(event.currentTarget.value)}
      />
      {value && (
        <output class={groups ? 'good' : 'hint'}>{groups ? ['Matches', ...groups].join(' · ') : 'No match'}</output>
      )}
      <ErrorText>{error}</ErrorText>
    </div>
  );
}
