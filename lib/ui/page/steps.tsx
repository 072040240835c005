import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { OptionSpecs } from '../../options/spec.js';
import type { Path, Step, StepKind } from '../protocol.js';
import { call } from './api.js';
import { Button, ErrorText, Icon, IconButton } from './controls.js';
import { hasProblemUnder, problemAt, useEditor } from './editor.js';
import { FoldedForm } from './options-form.js';
import { StepBrowser } from './step-browser.js';
import { HINTS, specsFor } from './step-hints.js';
import { useRequest } from './use-request.js';
import { labelOf, lastPart } from './words.js';

const MAIN_OPTIONS = 5;
const PREVIEWED: OptionSpecs = {
  previewed: { type: 'boolean', default: true, summary: 'The batch runs the step either way' },
};
const COMMON: Record<StepKind, OptionSpecs> = {
  procedures: PREVIEWED,
  constraints: {
    negate: { type: 'boolean', summary: 'Chooses what would otherwise be left out' },
    parents: { type: 'boolean', summary: 'Each folder or group around the item must pass too' },
  },
};
const EMPTY: Record<StepKind, string> = {
  procedures: 'Pictures stay as they are. Add a procedure to scale, crop or watermark them.',
  constraints: 'Every item is taken. Add a constraint to choose among them.',
};

function digestOf({ type: _, enabled: __, ...options }: Step): string {
  const shown = (value: unknown): string => {
    const values = [value].flat();
    return typeof values[0] === 'object' ? `(${values.length})` : lastPart(values.join(', '));
  };
  return Object.entries(options)
    .map(([name, value]) => (typeof value === 'boolean' ? `${value ? '' : 'no '}${name}` : `${name} ${shown(value)}`))
    .join(', ');
}

function StepForm({
  kind,
  step,
  path,
}: {
  readonly kind: StepKind;
  readonly step: Step;
  readonly path: Path;
}): JSX.Element {
  const editor = useEditor();
  const known = editor.catalogue[kind].find(({ name }) => name === step.type);
  const { value: asked } = useRequest(
    async (signal) => (known ? undefined : call('describe', { name: step.type }, signal)),
    [step.type],
  );
  const specs = specsFor(step, (known ?? asked)?.options ?? {});
  const main =
    HINTS[step.type]?.main ?? Object.keys(specs).filter((name, index) => index < MAIN_OPTIONS || specs[name]?.required);
  return (
    <div class="body">
      {known && <p class="hint">{known.summary}.</p>}
      <FoldedForm specs={{ ...specs, ...COMMON[kind] }} main={main} values={step} path={path} />
      {kind === 'procedures' && !specs.constraints && (
        <details class="more" open={step.constraints !== undefined}>
          <summary>Only for some items</summary>
          <Steps kind="constraints" steps={step.constraints as Step[] | undefined} path={path} />
        </details>
      )}
      <ErrorText>{problemAt(editor, path) ?? problemAt(editor, [...path, 'constraints'])}</ErrorText>
    </div>
  );
}

export function Steps({
  kind,
  steps = [],
  path,
}: {
  readonly kind: StepKind;
  readonly steps: readonly Step[] | undefined;
  readonly path: Path;
}): JSX.Element {
  const editor = useEditor();
  const list = useRef<HTMLOListElement>(null);
  const dragged = useRef<number | undefined>(undefined);
  const focusNext = useRef<number | undefined>(undefined);
  const [opened, setOpened] = useState<number>();
  const [isAdding, setAdding] = useState(false);
  const listPath = [...path, kind];
  const replaceAll = (next: readonly Step[]): void => editor.set(listPath, next.length > 0 ? next : undefined);

  useLayoutEffect(() => {
    if (focusNext.current !== undefined)
      list.current?.querySelectorAll<HTMLElement>('.title')[focusNext.current]?.focus();
    focusNext.current = undefined;
  });
  const move = (from: number | undefined, to: number): void => {
    if (from === undefined || !steps[to]) return;
    replaceAll(steps.toSpliced(from, 1).toSpliced(to, 0, steps[from] as Step));
    setOpened(opened === from ? to : undefined);
    focusNext.current = to;
    dragged.current = undefined;
  };
  const moveByKey = (event: KeyboardEvent, index: number): void => {
    const step = event.altKey ? { ArrowUp: -1, ArrowDown: 1 }[event.key] : undefined;
    if (!step) return;
    event.preventDefault();
    move(index, index + step);
  };
  const add = (type: string): void => {
    replaceAll([...steps, { type, ...HINTS[type]?.start }]);
    setOpened(steps.length);
    setAdding(false);
    focusNext.current = steps.length;
  };
  const remove = (index: number): void => {
    replaceAll(steps.toSpliced(index, 1));
    setOpened(undefined);
  };
  const startDrag = (index: number): void => {
    dragged.current = index;
  };

  return (
    <section aria-label={labelOf(kind)}>
      <header class="row">
        <h3 class="grow">{labelOf(kind)}</h3>
        <Button onClick={() => setAdding(true)}>Add {kind.slice(0, -1)}</Button>
      </header>
      {steps.length === 0 && path.length === 0 && <p class="hint">{EMPTY[kind]}</p>}
      <ol ref={list} class="cards">
        {steps.map((step, index) => {
          const stepPath = [...listPath, index];
          const label = labelOf(step.type);
          const state = `${step.enabled === false ? 'off' : ''} ${hasProblemUnder(editor, stepPath) ? 'invalid' : ''}`;
          return (
            <li
              key={index}
              class={`card ${state}`}
              onDragOver={(event) => event.preventDefault()}
              onDrop={() => move(dragged.current, index)}
            >
              {/* biome-ignore lint/a11y/noStaticElementInteractions: dragging has Alt+Up and Alt+Down beside it */}
              <div
                class="row head"
                draggable
                title="Drag, or press Alt+Up or Alt+Down, to reorder"
                onDragStart={() => startDrag(index)}
                onKeyDown={(event) => moveByKey(event, index)}
              >
                <Icon name="grip" />
                <input
                  type="checkbox"
                  aria-label={`Enable ${label}`}
                  checked={step.enabled !== false}
                  onChange={({ currentTarget }) =>
                    editor.set([...stepPath, 'enabled'], currentTarget.checked ? undefined : false)
                  }
                />
                <Button
                  class="title"
                  aria-expanded={opened === index}
                  onClick={() => setOpened(opened === index ? undefined : index)}
                >
                  <b>{label}</b> <span class="hint">{digestOf(step)}</span>
                </Button>
                <IconButton icon="close" label={`Remove ${label}`} onClick={() => remove(index)} />
              </div>
              {opened === index && <StepForm key={step.type} kind={kind} step={step} path={stepPath} />}
            </li>
          );
        })}
      </ol>
      {isAdding && <StepBrowser kind={kind} onChoose={add} onClose={() => setAdding(false)} />}
    </section>
  );
}
