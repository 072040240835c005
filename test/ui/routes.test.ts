import fs from 'node:fs';
import path from 'node:path';
import { loadRecipe } from 'pixmill';
import { expect, test } from 'vitest';
import { jpegsNamed } from '../support/batch.js';
import { filesUnder, folderWith } from '../support/files.js';
import { startUi } from '../support/ui.js';

async function serverIn(folder: string) {
  const { origin, search } = await startUi(folder);
  const post = (name: string, body: object) =>
    fetch(`${origin}/${name}${search}`, { method: 'POST', body: JSON.stringify(body) });
  const call = async (name: string, body: object) => JSON.parse(await (await post(name, body)).text());
  return { post, call, get: (name: string, query: string) => fetch(`${origin}/${name}${search}&${query}`) };
}

test('the routes of the first release answer as they did', async () => {
  const poster = fs.readFileSync(new URL('../../examples/poster.xcf', import.meta.url));
  const folder = folderWith({
    ...(await jpegsNamed('in/a.jpg', 'in/b.jpg', 'out/b.png')),
    'in/Thumbs.db': 'x',
    'p.xcf': poster,
  });
  const { post, call, get } = await serverIn(folder);
  const recipe = {
    inputs: ['in'],
    procedures: [{ type: 'scale', width: 24 }],
    exports: [{ folder: 'out', format: 'png' }],
  };
  expect((await call('items', { recipe })).rows).toEqual([
    { file: 'in/a.jpg', outputs: ['a.png'] },
    { file: 'in/b.jpg', outputs: ['b.png'], mark: 'exists' },
    { file: 'in/Thumbs.db', excludedBy: 'recognized-file-format' },
  ]);
  const layers = { mode: 'export-layers', inputs: ['p.xcf'], exports: [{ folder: 'out' }] };
  expect((await call('items', { recipe: layers })).rows).toContainEqual({
    file: 'p.xcf',
    layer: 'Hills/Far',
    outputs: ['Hills/Far.png'],
  });

  const widthOf = (response: Response) =>
    JSON.parse(decodeURIComponent(response.headers.get('Pixmill-Facts') ?? '')).width;
  const item = { file: 'in/a.jpg' };
  expect(widthOf(await post('preview', { recipe: { ...recipe, inputs: [] }, item, export: 0 }))).toBe(24);
  expect(widthOf(await post('preview', { recipe: {}, item }))).toBe(48);
  expect(widthOf(await get('thumbnail', 'file=p.xcf&layer=Sun'))).toBe(520);

  const events = [];
  const lines = (await post('run', { recipe })).body?.pipeThrough(new TextDecoderStream()) ?? [];
  for await (const text of lines) {
    events.push(
      ...text
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    );
    if (text.includes('"question"')) await call('answer', { action: 'skip', all: false });
  }
  expect(events.at(-1).report.summary).toMatchObject({ written: 1, skipped: 1 });
  expect(filesUnder(path.join(folder, 'out'))).toEqual(['a.png', 'b.png']);
});

test('saving changes no more of a recipe than its meaning asks', async () => {
  const text = `version: 1
# Where things are
inputs: photos
folder: ../out # shared
name: "[image name]-web"
procedures:
  # First
  - flatten
  # Second
  - { type: scale, width: &side 800, height: *side }
  - { type: insert-foreground, filePattern: "marks/[image name].png" }
exports:
  - { format: jpg, quality: 70 } # old browsers
  - format: webp
    folder: /srv/webp
`;
  const folder = folderWith({ 'a [1]/r.yaml': text });
  const file = path.join(folder, 'a [1]/r.yaml');
  const { call } = await serverIn(folder);
  const { folder: shared, name, ...opened } = (await call('open', { file })).recipe;
  // As the page holds it: each export whole.
  const recipe = { ...opened, exports: opened.exports.map((own: object) => ({ folder: shared, name, ...own })) };
  const saved = async (changes: object, target = file) => {
    fs.writeFileSync(file, text);
    await call('open', { file });
    expect(await call('save', { file: target, from: file, recipe: { ...recipe, ...changes } })).toEqual({
      isInTheWay: false,
    });
    return fs.readFileSync(target, 'utf8');
  };
  const [flatten, scale, insert] = recipe.procedures;
  expect(await saved({})).toBe(text);
  expect(await saved({ exports: [{ ...recipe.exports[0], quality: '75' }, recipe.exports[1]] })).toBe(
    text.replace('70', '75'),
  );
  expect(await saved({ procedures: [scale, flatten, insert] })).toMatch(
    /# Second\n.*scale.*\n {2}# First\n {2}- flatten/,
  );
  expect(await saved({ procedures: [flatten, { ...scale, width: 640 }, insert] })).toMatch(
    /# Second\n.*width: 640, height: 800/,
  );

  for (const target of ['moved/r.yaml', 'r.json'].map((each) => path.join(folder, each))) {
    expect(await saved({}, target)).not.toContain(folder);
    expect(await loadRecipe(target)).toMatchObject({ inputs: [path.join(folder, 'a [1]/photos')] });
    const { filePattern } = (await call('open', { file: target })).recipe.procedures[2];
    expect(path.normalize(filePattern)).toBe(insert.filePattern);
  }
  expect(fs.readFileSync(path.join(folder, 'moved/r.yaml'), 'utf8')).toContain('# old browsers');
});
