/** `keepInputFolder` and `insert-foreground` as labels. A prefixed name, such as `vips:gaussblur`, stays as it is. */
export function labelOf(name: string): string {
  if (name.includes(':')) return name;
  if (name === 'previewed') return 'Enable for previews';
  const words = name.replaceAll(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`).replaceAll('-', ' ');
  return words.charAt(0).toUpperCase() + words.slice(1);
}

export const count = (number: number, noun: string): string =>
  `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;

export const lastPart = (file: string): string => file.split(/[\\/]/).findLast(Boolean) ?? file;

/** Messages advise a recipe's keys, in backticks. On the page those are fields with labels. */
export const withLabels = (message: string): string =>
  message.replaceAll(
    /(?<=^|[ (])`([\w.]+)(: [^`]+)?`(?=$|[ ,;.)])/g,
    (_, key: string, value = '') => `“${key.split('.').map(labelOf).join(' › ')}${value}”`,
  );
