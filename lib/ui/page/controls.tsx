import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { withLabels } from './words.js';

interface DialogProps {
  readonly title: string;
  /** Without it, Escape does not close the dialog. */
  readonly onClose?: (() => void) | undefined;
  readonly children: ComponentChildren;
  readonly buttons: ComponentChildren;
}

export function Dialog({ title, onClose, children, buttons }: DialogProps): JSX.Element {
  const element = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const dialog = element.current;
    dialog?.showModal();
    // Closing it, rather than only removing it, gives the focus back to where it was.
    return () => dialog?.close();
  }, []);
  const cancel = (event: Event): void => {
    event.preventDefault();
    onClose?.();
  };
  // A browser closes a dialog on the second Escape whatever `cancel` says, unless the key itself is stopped.
  useLayoutEffect(() => {
    const hold = (event: KeyboardEvent): void => {
      if (event.key === 'Escape' && !onClose) event.preventDefault();
    };
    addEventListener('keydown', hold);
    return () => removeEventListener('keydown', hold);
  }, [onClose]);
  return (
    <dialog ref={element} aria-label={title} onCancel={cancel}>
      <h2>{title}</h2>
      {children}
      <footer>{buttons}</footer>
    </dialog>
  );
}

/** The first click of two may put another button under the pointer: the next question's, or a file in a folder. */
export function keepDoubleClicksOnOneControl(): void {
  let first: Element | null | undefined;
  const onClick = (event: MouseEvent): void => {
    const control = (event.target as Element).closest('button, label, input');
    if (event.detail <= 1) first = control;
    else if (control !== first && control?.closest('dialog') && !control.matches('label')) {
      event.preventDefault();
      event.stopPropagation();
    }
  };
  addEventListener('click', onClick, { capture: true });
}

export const onEnter =
  (action: () => void) =>
  (event: KeyboardEvent): void => {
    if (event.key !== 'Enter' || event.repeat || event.isComposing) return;
    event.preventDefault();
    action();
  };

/** A path, which loses its start and not its end when there is no room. */
export function Tail({ children }: { readonly children: string }): JSX.Element {
  return (
    <span class="tail">
      <bdi>{children}</bdi>
    </span>
  );
}

type ButtonProps = Omit<JSX.IntrinsicElements['button'], 'type'>;

export function Button(props: ButtonProps): JSX.Element {
  return <button type="button" {...props} />;
}

const ICONS = {
  close: 'M4 4l8 8M12 4l-8 8',
  undo: 'M6 3L3 6l3 3M3 6h6a4 4 0 010 8H7',
  redo: 'M10 3l3 3-3 3M13 6H7a4 4 0 000 8h2',
  grip: 'M6 4h.01M10 4h.01M6 8h.01M10 8h.01M6 12h.01M10 12h.01',
  folder: 'M2 4.5h4l1.5 1.5H14v6.5H2z',
  file: 'M4 2h5l3 3v9H4zM9 2v3h3',
  right: 'M6 4l4 4-4 4',
  down: 'M4 6l4 4 4-4',
  up: 'M8 13V3M4 7l4-4 4 4',
};

export function Icon({ name }: { readonly name: keyof typeof ICONS }): JSX.Element {
  return (
    <svg class={`icon ${name}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={ICONS[name]} />
    </svg>
  );
}

export function IconButton({
  icon,
  label,
  ...props
}: ButtonProps & { readonly icon: keyof typeof ICONS; readonly label: string }): JSX.Element {
  return (
    <Button class="plain" aria-label={label} title={label} {...props}>
      <Icon name={icon} />
    </Button>
  );
}

export function ErrorText({ children }: { readonly children: string | undefined }): JSX.Element | null {
  return children ? (
    <p class="error" role="alert">
      {withLabels(children)}
    </p>
  ) : null;
}
