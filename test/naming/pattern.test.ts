import { describe, expect, it } from 'vitest';
import { describeFields } from '../../lib/naming/describe.js';
import { nameOf } from '../../lib/naming/extension.js';
import { defineField } from '../../lib/naming/field.js';
import { previewNames } from '../../lib/naming/preview.js';
import { seeded } from '../support/seeded.js';
import { randomText } from '../text/random-text.js';
import { render, subjectWith } from './render.js';

describe('fields of a file', () => {
  const file = {
    parents: [{ name: 'Sea' }, { name: 'Day.1' }],
    originalName: nameOf('DSC1.png'),
    canvas: { width: 800, height: 600 },
    outputSize: { width: 400, height: 300 },
    contentHash: '0123456789abcdef',
  };

  it.each([
    ['[[[ image name ]]] a]b', '[Pier] a]b'],
    ['[image name, %e] [image name, %i] [image name, %n]', 'Pier.jpg Pier Pier.jpg'],
    ['[image name, %e, %o, %n] [image name,, %x]', 'DSC1 Pier'],
    ['[image path]', 'Sea-Day.1-Pier'],
    ['[image path, [, ], [[[%c]]], %e]', '[Sea], [Day.1], [Pier.jpg]'],
    ['[image path, [], {%c%c}]', '{SeaSea}{Day.1Day.1}{PierPier}'],
    ['[image path, _, none]', 'Sea_Day.1_Pier'],
    ['[output folder] [output folder, %f] [output folder, %b0] <[output folder, %f0]>', 'small www www-img-small <>'],
    ['[output folder, %b2, +, (%c)]', '(img)+(small)'],
    ['[image file, %e] [image file, %e9] [image file]', '/in/Sea / /in/Sea/Pier.jpg'],
    ['[attributes, %iwx%ih_%{lw}_%%iw_%z]', '800x600_800_%iw_%z'],
    ['[output size] [output size, %ww]', '400x300 400w'],
    ['[hash]-[hash, 3]', '01234567-012'],
    ['[current date] [current date, [%-d %b, %H] ]', '2020-02-03 3 Feb, 04'],
    ['[replace, [image name, %e], [[[p.]]], [_], 2, I]', '_ier_jpg'],
    ['[replace, [image path, [[ ]] ], [(\\w+) .* ], [\\1/] ]', 'Sea/Pier'],
  ])('renders %j as %j', (text, name) => {
    expect(render(text, file, { overlay: true, now: () => new Date(2020, 1, 3, 4) })).toMatchObject({
      name,
      warnings: [],
    });
  });

  it("compares with the item's own output extension", () => {
    expect(render('[image name, %i]').pattern.render(subjectWith(), 'jpg')).toBe('Pier.jpg');
  });

  it('says what the planner must supply, also for a field inside another', () => {
    expect(render('[image name][01, %d][hash, 0]').pattern).toMatchObject({ needs: new Set(), needsCount: false });
    const { pattern } = render('[replace, [camera], a, b][hash][output size][0, %d]');
    expect(pattern).toMatchObject({ needs: new Set(['exif', 'content-hash', 'output-size']), needsCount: true });
  });
});

describe('fields of a layer', () => {
  const layer = {
    name: nameOf('Eye.L'),
    parents: [{ name: 'Face' }],
    tag: 'red',
    canvas: { width: 800, height: 200 },
    layer: { x: -100, y: 75, width: 800, height: 107 },
  };

  it.each([
    ['[image name] [image name, %e] [image name, %n]', 'Pier Pier.jpg Pier'],
    ['[tags] [tags, <%t%t>, blue, b, RED, r] [tags, %t, blue, b] [tags, x]', 'red <rr> red x'],
    ['[tags, (%t), red, [] ]', ''],
    ['[attributes, %lw %lh %lx %ly]', '800 107 -100 75'],
    ['[attributes, %iw %lw %lh %lx %ly, %pc]', '800 1.0 0.54 -0.12 0.38'],
    ['[attributes, %lh, %pc1] [attributes, %iw %lh, %mm]', '0.5 800 %lh'],
  ])('renders %j as %j', (text, name) => {
    expect(render(text, layer, { mode: 'export-layers' })).toMatchObject({ name, warnings: [] });
  });

  it('says so when it cuts a name at its dot', () => {
    expect(render('[layer name] [full layer name] [layer path]', layer, { mode: 'export-layers' })).toMatchObject({
      name: 'Eye Eye.L Face-Eye',
      warnings: [expect.stringContaining('use [full layer name]')],
    });
  });

  it('drops the wrapper with a missing tag', () => {
    expect(render('[tags, (%t)]', {}, { mode: 'edit-layers' }).name).toBe('');
  });
});

describe('numbers', () => {
  it.each([
    ['[09]', '09 09 09 10 10'],
    ['[1][1]', '11 11 11 22 22'],
    ['[1, %n]', '1 2 3 4 5'],
    ['[0, %d]', '2 2 1 1 1'],
    ['[0, %d2, %n]', '05 04 03 02 01'],
    ['[002, %n, %d]', '002 001 000 -01 -02'],
    ['[9007199254740993]', '9007199254740993 9007199254740993 9007199254740993 9007199254740994 9007199254740994'],
  ])('counts %j as %j', (pattern, names) => {
    expect(previewNames(pattern, ['a', 'x/b', 'x/x/c', 'x/d', 'e']).join(' ')).toBe(names);
  });
});

describe('a field that stays as typed', () => {
  it.each([
    ['[imagename]', 'did you mean "image name"?'],
    ['[my image name]', 'no field'],
    ['[constructor]', 'no field'],
    ['[number]', 'such as [001]'],
    ['[layer name]', 'only in export-layers and edit-layers'],
    ['[image file]', 'overlay'],
    ['[attributes]', 'template is missing'],
    ['[current date, %d, %m]', 'too many arguments'],
    ['[hash, 65]', '1 to 64'],
    ['[exif, LensModle]', 'did you mean "LensModel"?'],
    ['[output size]', "only to an export's name"],
    ['[replace, [nope], a, b]', 'no field "nope"'],
    ['[replace, [image name], (, b]', 'bad regular expression'],
    ['[image name', 'never closed'],
    ['[image path, [ ]]', 'put a space'],
  ])('warns once about %j', (text, cause) => {
    const { name, warnings, pattern } = render(`[image name]_${text}`);
    pattern.render(subjectWith());
    expect(name).toBe(`Pier_${text}`);
    expect(warnings).toEqual([expect.stringContaining(cause)]);
  });

  it('is all that random brackets can cause', () => {
    const random = seeded(4);
    for (let round = 0; round < 2000; round++) {
      const text = randomText(random, [...'[[]],, \\(%', 'replace', 'image path', '01', '%d'], 14);
      expect(render(text).name).toBeTypeOf('string');
      expect(render(text.replaceAll(/[[\]]/g, '$&$&')).name).toBe(text);
    }
  });
});

it.each([
  ['[replace, [image name], p, x, ignorecase]', 'Pier', 'write "0, ignorecase"'],
  ['[replace, [image name], P, x, 0, global]', 'xier', 'no flag'],
  ['[replace, [001], 0, x]', '', 'gives nothing'],
])('warns of what %j ignores', (text, name, cause) => {
  expect(render(text)).toMatchObject({ name, warnings: [expect.stringContaining(cause)] });
});

describe('defineField', () => {
  it('has an example that renders for every built-in field', () => {
    for (const { examples } of describeFields()) {
      expect(examples).not.toEqual([]);
      for (const { result } of examples) expect(result).toMatch(/^[^[]+$/);
    }
  });

  it('adds a field to patterns and listings', () => {
    defineField({
      name: 'initials',
      summary: 'The first letters',
      arguments: [{ name: 'count', summary: 'How many', default: '1' }],
      examples: ['[initials, 2]'],
      render: ({ name }, [count]) => name.stem.slice(0, Number(count)),
    });
    expect(previewNames('[initials]-[initials, 3]', ['Pier.jpg'])).toEqual(['P-Pie']);
    expect(describeFields().at(-1)).toMatchObject({ syntax: '[initials, count]', examples: [{ result: 'Ha' }] });
  });

  it.each(['image name', 'a,b', '12', ''])('refuses the name %j', (name) => {
    expect(() => defineField({ name, summary: '', render: () => '' })).toThrow(
      expect.objectContaining({ code: 'invalid-argument' }),
    );
  });
});

it('refuses bad arguments to previewNames', () => {
  expect(() => previewNames('a', 'a.png')).toThrow('list of paths');
  expect(() => previewNames('a', [], { mode: 'export-layer' })).toThrow('did you mean "export-layers"?');
  expect(() => previewNames('a', [], { extention: 'png' })).toThrow('did you mean "extension"?');
});
