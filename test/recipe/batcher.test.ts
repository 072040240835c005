import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { loadRecipe } from 'pixmill';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { jpeg, png } from '../support/batch.js';
import { pixmill } from '../support/cli.js';
import { filesUnder, folderWith } from '../support/files.js';

class Node {
  constructor(readonly members: object) {}
}
const group = (members: object) => new Node({ settings: nodesOf(members) });
const nodesOf = (members: object) =>
  Object.entries(members).map(([name, value]) => ({ name, ...(value instanceof Node ? value.members : { value }) }));
const entry = (name: string, args = {}, rest = {}) =>
  group({ orig_name: name, origin: 'builtin', enabled: true, arguments: group(args), ...rest });
const list = (...entries: Node[]) => group(Object.fromEntries(entries.map((each, index) => [`entry_${index}`, each])));
const section = (main: object) => nodesOf({ all_settings: group({ main: group(main) }) });
const settingsFile = (sections: object) => path.join(folderWith({ 's.json': JSON.stringify(sections) }), 's.json');
const translate = (main: object, mode = 'convert') =>
  loadRecipe(settingsFile({ [`plug-in-batch-${mode}`]: section(main) }));

const share = (value: number, object: string) => ({
  unit: 'percent',
  percent_value: value,
  percent_object: object,
  percent_property: { current_image: 'width', 'current_layer,background_layer': 'y_offset' },
});

test.each([
  [
    'scale_for_images',
    {
      object_to_scale: 'layer',
      layer: 'background_layer',
      new_width: 50,
      width_unit: 'percentage_of_image_height',
      keep_aspect_ratio: true,
      scale_to_fit: true,
    },
    [{ type: 'scale', width: '50% image.height', interpolation: 'nearest', target: 'background' }],
  ],
  [
    'scale_for_layers',
    {
      aspect_ratio: 'fit_with_padding',
      new_width: share(20, 'current_layer'),
      new_height: { unit: 'mm', other_value: 30 },
      padding_color: [0.2159, 0, 1, 1],
      padding_position: 'end',
      interpolation: 4,
    },
    [
      {
        mode: 'pad',
        width: '20% layer.y',
        height: '30mm',
        background: '#8000ffff',
        anchor: 'bottom-right',
        interpolation: 'lanczos3',
        target: 'current',
      },
    ],
  ],
  [
    'scale_for_images',
    { scale_mode: 'keep_adjust_height', new_height: '50% current_image.width', scale_condition: 'larger_than_custom' },
    [{ height: '50% image.width', when: 'larger', whenWidth: 1920, whenHeight: 1080 }],
  ],
  ['crop_for_images', { crop_from_edges_top: '5px' }, [{ type: 'crop', top: '5px', left: 0 }]],
  [
    'crop_for_images',
    { crop_mode: 'crop_to_aspect_ratio', crop_to_aspect_ratio_ratio: { x: 16, y: 9 } },
    [{ ratio: '16:9', anchor: 'center' }],
  ],
  [
    'resize_canvas',
    { resize_mode: 'resize_to_area', resize_to_area_x: '-5px' },
    [{ type: 'resize-canvas', x: '-5px', width: '100%' }],
  ],
  [
    'rotate_for_images',
    { angle: 'custom', custom_angle: { value: Math.PI / 4, unit: 'radian' } },
    [{ type: 'rotate', angle: 45, bounds: 'keep' }],
  ],
  [
    'rotate_and_flip_for_images',
    { angle: 'degrees_270', flip_vertically: true },
    [{ angle: 270 }, { type: 'flip', direction: 'vertical' }],
  ],
  [
    'insert_foreground_for_images',
    { image_file: 'file:///logos/a%20b.png' },
    [{ type: 'insert-foreground', file: '/logos/a b.png' }],
  ],
  [
    'insert_overlay_for_images',
    { insert_content: 'text', text: '[c]', offsets: { x: -9, y: -4 }, opacity: new Node({ value: 1, max_value: 100 }) },
    [{ type: 'insert-text', text: '[[c]]', anchor: 'bottom-right', x: -9, y: -4, opacity: 0.01 }],
  ],
  [
    'color_correction',
    { contrast: 1.5, levels_preset_file: null },
    [{ type: 'brightness-contrast', contrast: 0.5, linear: true }],
  ],
  [
    'hue_saturation',
    { hue_all: 0.5, lightness_blue: -0.2 },
    [
      { range: 'blue', lightness: -0.2 },
      { range: 'all', hue: 90 },
    ],
  ],
  [
    'color_balance',
    { cyan_red_shadows: 0.1, blend_mode: 30 },
    [{ range: 'shadows', cyanRed: 0.1, blendMode: 'multiply' }],
  ],
  [
    'duplicate_layer',
    { layer: { name: 'layer_at_position', position: 2 } },
    [{ target: 'at-position', layerPosition: 2 }],
  ],
  [
    'merge_layer',
    { layer: 'background_layer', merge_type: 1 },
    [{ type: 'merge-background', mergeType: 'clip-to-image' }],
  ],
])('the action %s with %j is translated', async (name, args, procedures) => {
  expect(await translate({ actions: list(entry(name, args)) })).toMatchObject({ procedures });
});

test('a GEGL operation keeps its name and arguments', async () => {
  const args = {
    layer: new Node({ type: 'placeholder_layer', value: 'current_layer' }),
    'std-dev-x': 3,
    'opacity-': 0.5,
    'name-': 'Blur',
  };
  const { procedures } = await translate({
    actions: list(entry('blur', args, { origin: 'gegl', function: 'gegl:gaussian-blur' })),
  });
  expect(procedures).toEqual([{ type: 'gegl:gaussian-blur', target: 'current', 'std-dev-x': 3, opacity: 0.5 }]);
});

test('layer settings turn off what they do not list, and keep their conditions', async () => {
  const conditions = list(
    entry('visible', {}, { more_options: group({ also_apply_to_parent_folders: true }) }),
    entry('not_foreground'),
  );
  expect(await translate({ constraints: conditions }, 'export-layers')).toMatchObject({
    mode: 'export-layers',
    canvas: 'image',
    procedures: [{ type: 'apply-group-appearance', enabled: false }],
    constraints: [
      { type: 'visible', parents: true },
      { type: 'without-color-tags', tags: ['green'] },
      { type: 'layers', enabled: false },
    ],
  });
});

test('what has no equivalent is an error that names it, unless it is disabled', async () => {
  await expect(translate({ actions: list(entry('gmic_filter', {}, { display_name: "G'MIC" })) })).rejects.toThrow(
    /"G'MIC": gmic_filter has no equivalent/,
  );
  expect((await translate({ actions: list(entry('gmic_filter', {}, { enabled: false })) })).procedures).toEqual([]);
});

test('a file with several modes needs one to be chosen', async () => {
  const file = settingsFile({ 'plug-in-batch-convert': section({}), 'plug-in-batch-edit-layers': section({}) });
  await expect(loadRecipe(file)).rejects.toThrow('`mode`');
  expect((await loadRecipe(file, { mode: 'edit-layers' })).mode).toBe('edit-layers');
});

test('pixmill run writes what Batcher would, where Batcher would', async () => {
  const folder = folderWith({ 'in/a.jpg': await jpeg(80, 40), 'in/b.png': await png(80, 40) });
  const output_directory = pathToFileURL(path.join(folder, 'my out')).href;
  const file_format_export_options = {
    _active: 'jpg',
    jpg: nodesOf({ quality: 0.9, progressive: true, 'sub-sampling': 'sub-sampling-1x1', smoothing: 0 }),
  };
  const actions = list(
    entry('export_for_convert', { output_directory, file_extension: 'webp' }),
    entry('scale_for_images', { new_width: '50%' }),
  );
  const main = {
    file_extension: 'jpg',
    output_directory,
    name_pattern: 'p[01]',
    actions,
    export: group({ file_format_export_options }),
  };
  expect(await pixmill(folder, ['run', settingsFile({ 'plug-in-batch-convert': section(main) }), 'in'])).toMatchObject({
    status: 0,
  });
  expect(filesUnder(path.join(folder, 'my out'))).toEqual(['in/p01.jpg', 'in/p01.webp', 'in/p02.jpg', 'in/p02.webp']);
  expect(await sharp(path.join(folder, 'my out/in/p02.jpg')).metadata()).toMatchObject({
    width: 40,
    height: 40,
    isProgressive: true,
    chromaSubsampling: '4:4:4',
  });
});

const side = (unit: unknown) => ({ ...share(25, 'current_image'), pixel_value: 100, other_value: 2, unit });
const scaleOf = (new_height: unknown, plugin_version: string) =>
  translate({ plugin_version, actions: list(entry('scale_for_images', { new_height })) });

test.each([
  ['1.2.10', side('px'), 100],
  ['1.2.10', side('%'), '25%'],
  ['1.2.10', side('%*'), '25% image.width'],
  ['1.2.10', side('in'), '2in'],
  ['1.2.10', '50%* current_layer.height', '50% layer.height'],
  ['1.2.9', side('%'), '25% image.width'],
  ['1.1', side('pixel'), 100],
  ['1.1', side(['centimeters', 2.5, 2, 'cm', 'cm']), '0.8in'],
  ['1.0-RC2', 100, 100],
])('in version %s, the length %j is %j', async (version, written, height) => {
  expect(await scaleOf(written, version)).toMatchObject({ procedures: [{ height }] });
});

test.each([
  ['1.2.10', side('furlong'), /unit "furlong" is unknown/],
  ['1.2.10', '3em', /unit "em" is unknown/],
  ['1.3', 100, /of Batcher 1\.3/],
  ['0.8', 100, /of Batcher 0\.8/],
])('version %s with %j is refused by name', async (version, written, message) => {
  await expect(scaleOf(written, version)).rejects.toThrow(message);
});

test('conditions on XCF files go by the format, and a slash in a name is deleted', async () => {
  const conditions = list(entry('xcf_file'), entry('not_xcf_file'));
  const { constraints, exports } = await translate({ conditions, name_pattern: 'a/[[[image name]' });
  expect(constraints?.slice(0, 2)).toEqual([
    { type: 'input-format', is: ['xcf'] },
    { type: 'input-format', is: ['xcf'], negate: true },
  ]);
  expect(exports).toMatchObject([{ name: 'a[[[image name]' }]);
});
