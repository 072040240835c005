import type { ComponentChildren, JSX } from 'preact';
import { useId, useState } from 'preact/hooks';
import type { OptionSpec, OptionSpecs } from '../../options/spec.js';
import type { Path } from '../protocol.js';
import { Button, ErrorText, IconButton } from './controls.js';
import { problemAt, useEditor } from './editor.js';
import { ColorInput, FileInput, PatternInput, RegexInput, TextInput, type TextProps } from './text-inputs.js';
import { labelOf } from './words.js';

type Values = Readonly<Record<string, unknown>>;

interface FormProps {
  readonly specs: OptionSpecs;
  readonly values: Values;
  readonly path: Path;
}

interface OptionProps {
  readonly name: string;
  readonly spec: OptionSpec;
  /** The option's own value and its neighbours. */
  readonly values: Values;
  readonly path: Path;
}

/** Values stay text while they are typed; the server reads them as the command line's. */
function Control({ name, spec, values, path, id }: OptionProps & { readonly id: string }): JSX.Element {
  const { set } = useEditor();
  const value = values[name];
  const text: TextProps = {
    id,
    value: String(value ?? ''),
    placeholder: String(spec.default ?? ''),
    onChange: (typed) => set(path, typed || undefined),
  };
  if (spec.type === 'regex' || (name === 'text' && values.mode === 'regex'))
    return <RegexInput {...text} ignoreCase={values.ignoreCase === true} />;
  switch (spec.type) {
    case 'boolean':
      return (
        <input
          type="checkbox"
          id={id}
          checked={Boolean(value ?? spec.default)}
          onChange={({ currentTarget: { checked } }) =>
            set(path, checked === (spec.default ?? false) ? undefined : checked)
          }
        />
      );
    case 'choice':
      return (
        <select
          id={id}
          value={text.value || text.placeholder}
          onChange={(event) => text.onChange(event.currentTarget.value)}
        >
          {spec.default === undefined && <option value="">{spec.required ? 'Choose…' : 'Automatic'}</option>}
          {spec.values.map((choice) => (
            <option key={choice}>{choice}</option>
          ))}
        </select>
      );
    case 'color':
      return <ColorInput {...text} />;
    case 'file':
      return <FileInput {...text} isFolder={name === 'folder'} />;
    case 'pattern':
      return <PatternInput {...text} />;
    default:
      return <TextInput {...text} />;
  }
}

/** An option that is a group of options, or a list of such groups. */
function Nested({ name, spec, values, path, specs }: OptionProps & { readonly specs: OptionSpecs }): JSX.Element {
  const { set } = useEditor();
  const entries = [values[name] ?? []].flat() as Values[];
  return (
    <fieldset>
      <legend title={spec.summary}>{labelOf(name)}</legend>
      {spec.type === 'object' && <OptionsForm specs={specs} values={entries[0] ?? {}} path={path} />}
      {spec.type === 'list' &&
        entries.map((entry, index) => (
          <div key={index} class="entry">
            <OptionsForm specs={specs} values={entry} path={[...path, index]} />
            <IconButton
              icon="close"
              label={`Remove entry ${index + 1}`}
              onClick={() => set(path, entries.toSpliced(index, 1))}
            />
          </div>
        ))}
      {spec.type === 'list' && <Button onClick={() => set(path, [...entries, {}])}>Add entry</Button>}
    </fieldset>
  );
}

function Option(props: OptionProps): JSX.Element {
  const { name, spec, path } = props;
  const id = useId();
  const editor = useEditor();
  const problem = problemAt(editor, path);
  const explain = ({ target }: FocusEvent): void => {
    if (target instanceof HTMLInputElement && target.type === 'text') editor.explain(id);
  };
  const inner = spec.type === 'list' ? spec.of : spec;
  if (inner.type === 'object') return <Nested {...props} specs={inner.options} />;
  return (
    <div
      class={`option ${problem ? 'invalid' : ''} ${editor.explained === id ? 'explained' : ''}`}
      title={spec.summary}
      onFocusCapture={explain}
    >
      <label for={id}>{labelOf(name)}</label>
      <Control {...props} id={id} />
      <p class="help" id={`${id}-help`}>
        {spec.summary}
      </p>
      <ErrorText>{problem}</ErrorText>
    </div>
  );
}

export function OptionsForm({ specs, values, path }: FormProps): JSX.Element {
  return (
    <div class="options">
      {Object.entries(specs).map(([name, spec]) => (
        <Option key={name} {...{ name, spec, values }} path={[...path, name]} />
      ))}
    </div>
  );
}

/** Shows the options in `main`, and those that were set when it opened; the others are behind a disclosure. */
export function FoldedForm({
  specs,
  main,
  children,
  ...rest
}: FormProps & { readonly main: readonly string[]; readonly children?: ComponentChildren }): JSX.Element {
  const [wereSet] = useState(() => Object.keys(rest.values));
  const shown = [...new Set([...main, ...wereSet])].filter((name) => name in specs);
  const folded = Object.keys(specs).filter((name) => !shown.includes(name));
  const only = (names: readonly string[]): OptionSpecs =>
    Object.fromEntries(names.map((name) => [name, specs[name] as OptionSpec]));
  return (
    <>
      <OptionsForm specs={only(shown)} {...rest} />
      {children}
      {folded.length > 0 && (
        <details class="more">
          <summary>More options</summary>
          <OptionsForm specs={only(folded)} {...rest} />
        </details>
      )}
    </>
  );
}
