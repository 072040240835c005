import path from 'node:path';
import { componentJoiner, ENDING, LAYER_MODES, parseInteger, SEPARATOR, WRAPPER, withEnding } from '../arguments.js';
import { defineField, type FieldDeclaration } from '../field.js';
import { withinDocument } from '../subject.js';

function defineItemPath(description: Pick<FieldDeclaration, 'name' | 'summary' | 'modes'>): void {
  const { name } = description;
  defineField({
    ...description,
    arguments: [SEPARATOR, WRAPPER, ENDING],
    examples: [`[${name}]`, `[${name}, [ ] ]`, `[${name}, _, (%c), %e]`],
    prepare: ([separator, wrapper, ending]) => ({ join: componentJoiner(separator, wrapper), ending }),
    render: (subject, { join, ending }, { extension }) =>
      join([
        ...withinDocument(subject.parents).map((parent) => parent.name),
        withEnding(subject.name, ending, extension),
      ]),
  });
}

function componentsBelowRoot(folder: string): string[] {
  const absolute = path.resolve(folder);
  return absolute.slice(path.parse(absolute).root.length).split(path.sep).filter(Boolean);
}

function selectComponents(components: string[], part: string): string[] {
  const count = parseInteger(part.slice(2)) ?? 1;
  if (part.startsWith('%b')) return components.slice(-count);
  return part.startsWith('%f') ? components.slice(0, count) : components;
}

defineItemPath({
  name: 'image path',
  summary: "The folders from the input folder down, then the file's name",
  modes: ['convert'],
});

defineItemPath({ name: 'layer path', summary: "The layer's groups, then its name", modes: LAYER_MODES });

defineField({
  name: 'output folder',
  summary: 'Components of the output folder',
  arguments: [
    { name: 'part', summary: '`%b2` takes the last two, `%f2` the first two, `%` all', default: '%b' },
    SEPARATOR,
    WRAPPER,
  ],
  examples: ['[output folder]', '[output folder, %b2, _]', '[output folder, %]'],
  prepare: ([part = '', separator, wrapper], { outputFolder }) =>
    componentJoiner(separator, wrapper)(selectComponents(componentsBelowRoot(outputFolder), part)),
  render: (_subject, text) => text,
});

defineField({
  name: 'image file',
  summary: "The input's whole path",
  overlayOnly: true,
  arguments: [{ name: 'part', summary: '`%e` drops the last component, `%e2` the last two' }],
  examples: ['[image file]', '[image file, %e]'],
  prepare: ([part]) => (part?.startsWith('%e') ? (parseInteger(part.slice(2)) ?? 1) : 0),
  render({ file }, dropped) {
    let kept = file;
    for (let count = 0; count < dropped && kept !== path.dirname(kept); count++) kept = path.dirname(kept);
    return kept;
  },
});
