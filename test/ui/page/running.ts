import { expect, test } from 'vitest';
import { jpeg, jpegsNamed } from '../../support/batch.js';
import { folderWith } from '../../support/files.js';
import { startServer } from '../../support/ui.js';
import { button, dialog, pageOn, press, read, runToEnd, shows, tick, visit, written } from './browser.js';

const INPUTS = ['in/a.jpg', 'in/b.jpg', 'in/c.jpg', 'in/d.jpg', 'in/Thumbs.db'];

test('a question takes one answer, Escape hides nothing, and Cancel says how far the batch got', async () => {
  const { page, folder } = await pageOn(
    { ...(await jpegsNamed(...INPUTS)), 'in/Thumbs.db': 'stray', 'out/b.jpg': 'old', 'out/c.jpg': 'old' },
    { inputs: ['in'], folder: 'out' },
  );
  await tick(page, 'a.jpg').uncheck();
  await press(page, 'Run');
  await shows(page, 'b.jpg exists already');
  for (let i = 0; i < 3; i++) await page.keyboard.press('Escape');
  await press(page, 'Replace');
  await shows(page, 'c.jpg exists already');
  await page.mouse.down({ clickCount: 2 });
  await page.mouse.up({ clickCount: 2 });
  await shows(dialog(page), '1 of 3 items');
  await press(page, 'Cancel');
  expect(await runToEnd(page)).toMatch(/Cancelled after 1 of 3 items.*1 file written/s);
  expect(written(folder)).toEqual(['b.jpg', 'c.jpg']);
  expect(read(folder, 'out/c.jpg').toString()).toBe('old');
});

test('a reload and a lost server say how far the batch got', async () => {
  const folder = folderWith({ ...(await jpegsNamed(...INPUTS.slice(0, 4))), 'out/c.jpg': 'old' });
  const { address, server } = await startServer(folder, 'in');
  const page = await visit(address);
  await press(page, 'Run');
  await shows(dialog(page), '2 of 4 items');
  await page.reload();
  await button(page, 'Close').waitFor();
  expect(await runToEnd(page)).toMatch(/loaded again after 2 of 4 items.*2 files written/s);

  await press(page, 'Run');
  await press(page, 'Skip');
  await shows(dialog(page), '1 of 4 items');
  server.kill('SIGKILL');
  expect(await runToEnd(page)).toContain('stopped answering after at least 1 of 4 items');
});

test('Fail fast says where it stopped, and messages advise fields, not flags', async () => {
  const { page } = await pageOn(
    { ...(await jpegsNamed(...INPUTS.slice(0, 4))), 'in/b.jpg': await jpeg(200, 200) },
    { inputs: ['in'], folder: 'out', failFast: true, jobs: 1, maxPixels: 10_000 },
  );
  const story = await runToEnd(page);
  expect(story).toMatch(/Fail fast stopped it after 2 of 4 items.*1 file written, 1 failed.*b\.jpg.*“Max pixels”/s);
  expect(story).not.toMatch(/--|`/);
});
