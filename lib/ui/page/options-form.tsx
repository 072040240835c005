import type { ComponentChildren, JSX } from 'preact';
import { useId, useRef, useState } from 'preact/hooks';
import type { OptionSpec, OptionSpecs } from '../../options/spec.js';
import type { Path } from '../protocol.js';
import { Button, ErrorText, IconButton } from './controls.js';
import { hasProblemUnder, problemAt, useEditor } from './editor.js';
import { AnyInput, ColorInput, FileInput, PatternInput, RegexInput, TextInput, type TextProps } from './text-inputs.js';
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

/** Kinds of value that may hold a comma, so that a list of them cannot be typed as one text. */
const ONE_BY_ONE = ['file', 'pattern', 'regex', 'color'];

const listOf = (value: unknown): unknown[] => (value === undefined ? [] : [value].flat());

function Choices({ values, choices, name, path }: OptionProps & { readonly choices: readonly string[] }): JSX.Element {
  const { set } = useEditor();
  const chosen = listOf(values[name]).map(String);
  const toggle = (choice: string): void => {
    const next = chosen.includes(choice) ? chosen.filter((each) => each !== choice) : [...chosen, choice];
    set(path, next.length > 0 ? next : undefined);
  };
  return (
    <div class="row wrap">
      {choices.map((choice) => (
        <label key={choice} class="row">
          <input type="checkbox" checked={chosen.includes(choice)} onChange={() => toggle(choice)} />
          {choice}
        </label>
      ))}
    </div>
  );
}

/** There is always an empty field for one more. */
function Entries({ name, spec, values, path, id }: OptionProps & { readonly id: string }): JSX.Element {
  const { set } = useEditor();
  const entries = listOf(values[name]);
  const change = (index: number, value: unknown): void => {
    const next = value === undefined ? entries.toSpliced(index, 1) : entries.toSpliced(index, 1, value);
    set(path, next.length > 0 ? next : undefined);
  };
  return (
    <div class="stack entries">
      {[...entries, undefined].map((entry, index) => (
        <Control
          key={index}
          {...{ name, spec, path }}
          id={index === 0 ? id : `${id}-${index}`}
          values={{ [name]: entry }}
          onChange={(value) => change(index, value)}
        />
      ))}
    </div>
  );
}

/** Values stay text while they are typed; the server reads them as the command line's. */
function Control({
  id,
  onChange,
  ...props
}: OptionProps & { readonly id: string; onChange(value: unknown): void }): JSX.Element {
  const { name, spec, values } = props;
  const value = values[name];
  const text: TextProps = {
    id,
    value: listOf(value).join(', '),
    placeholder: listOf(spec.default).join(', '),
    onChange: (typed) => onChange(typed || undefined),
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
            onChange(checked === (spec.default ?? false) ? undefined : checked)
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
    case 'any':
      return <AnyInput {...text} value={value} onChange={onChange} />;
    case 'list':
      if (spec.of.type === 'choice') return <Choices {...props} choices={spec.of.values} />;
      if (ONE_BY_ONE.includes(spec.of.type))
        return <Entries {...props} id={id} spec={{ ...spec.of, summary: spec.summary }} />;
      return <TextInput {...text} placeholder={text.placeholder || 'Comma-separated'} />;
    default:
      return <TextInput {...text} />;
  }
}

/** An option that is a group of options, or a list of such groups. */
function Nested({ name, spec, values, path, specs }: OptionProps & { readonly specs: OptionSpecs }): JSX.Element {
  const editor = useEditor();
  const entries = listOf(values[name]) as Values[];
  const [wasWanted] = useState(entries.length > 0 || spec.required === true || Object.values(values).includes(name));
  const replaceAll = (next: readonly Values[]): void => editor.set(path, next.length > 0 ? next : undefined);
  return (
    <details class="more nested" aria-label={labelOf(name)} open={wasWanted}>
      <summary class={hasProblemUnder(editor, path) ? 'error' : ''}>{labelOf(name)}</summary>
      <p class="hint">{spec.summary}.</p>
      {spec.type === 'object' && <OptionsForm specs={specs} values={entries[0] ?? {}} path={path} />}
      {spec.type === 'list' &&
        entries.map((entry, index) => (
          <div key={index} class="entry">
            <OptionsForm specs={specs} values={entry} path={[...path, index]} />
            <IconButton
              icon="close"
              label={`Remove entry ${index + 1}`}
              onClick={() => replaceAll(entries.toSpliced(index, 1))}
            />
          </div>
        ))}
      {spec.type === 'list' && <Button onClick={() => replaceAll([...entries, {}])}>Add entry</Button>}
      <ErrorText>{problemAt(editor, path)}</ErrorText>
    </details>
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
      <Control {...props} id={id} onChange={(value) => editor.set(path, value)} />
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

/** Shows the options in `main`, and those that are set; the others are behind a disclosure. */
export function FoldedForm({
  specs,
  main,
  children,
  ...rest
}: FormProps & { readonly main: readonly string[]; readonly children?: ComponentChildren }): JSX.Element {
  const disclosure = useRef<HTMLDetailsElement>(null);
  const wereSet = useRef<readonly string[]>([]);
  // One that is being filled in stays where it is.
  if (!disclosure.current?.open) wereSet.current = [...new Set([...wereSet.current, ...Object.keys(rest.values)])];
  const shown = [...new Set([...main, ...wereSet.current])].filter((name) => name in specs);
  const folded = Object.keys(specs).filter((name) => !shown.includes(name));
  const only = (names: readonly string[]): OptionSpecs =>
    Object.fromEntries(names.map((name) => [name, specs[name] as OptionSpec]));
  return (
    <>
      <OptionsForm specs={only(shown)} {...rest} />
      {children}
      {folded.length > 0 && (
        <details ref={disclosure} class="more">
          <summary>More options</summary>
          <OptionsForm specs={only(folded)} {...rest} />
        </details>
      )}
    </>
  );
}
