import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { root } from './steps.mjs';

const FOR_NODE = {
  absWorkingDir: root,
  bundle: true,
  platform: 'node',
  target: 'node20',
  packages: 'external',
  logLevel: 'warning',
};

/** Where the running command offers its own copy of the library, so that plug-ins register with that one. */
const RUNNING_COMMAND = "globalThis[Symbol.for('pixmill.library')]";

const inDist = (name) => path.join(root, 'dist', name);

async function bundleLibrary({ build }) {
  const entryPoints = {
    library: 'lib/index.ts',
    sharp: 'lib/sharp/index.ts',
    'sharp-register': 'lib/sharp/register.ts',
    'codec-worker': 'lib/formats/codecs/worker.ts',
    'isolated-child': 'lib/isolation/child-main.ts',
  };
  const options = { entryPoints, outdir: 'dist', splitting: true, format: 'esm', metafile: true };
  const { metafile } = await build({ ...FOR_NODE, ...options });
  const names = metafile.outputs['dist/library.js'].exports.join(', ');
  const index = `import * as library from './library.js';\n\nexport const { ${names} } = ${RUNNING_COMMAND}?.() ?? library;\n`;
  fs.writeFileSync(inDist('index.js'), index);
  fs.writeFileSync(inDist('index.cjs'), "module.exports = require('./index.js');\n");
  fs.writeFileSync(inDist('sharp.cjs'), "module.exports = require('./sharp.js').default;\n");
  fs.writeFileSync(inDist('sharp-register.cjs'), "require('./sharp-register.js');\n");
}

/** Node reads ASCII several times faster, and esbuild leaves other characters in regular expressions. */
const asAscii = (code) =>
  code.replaceAll(/[^\0-~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);

/**
 * Node 20 gives each object made by `{ ...a, b }` a hidden class of its own, which doubles the cost of planning an item.
 * A spread that does not come first is spared that. `code` is minified.
 */
async function withoutLeadingSpreads(code, { transform }) {
  const leading = /\{\n?\.\.\.(?=[\w$])(?![\w$]+\n?\})/g;
  const { code: withoutAny } = await transform(code, { supported: { 'object-rest-spread': false } });
  const isInText = withoutAny.search(leading) >= 0;
  return isInText ? code : code.replaceAll(leading, '{...null,...');
}

/** The command as one function, for cli-launcher.js to call. */
async function bundleCommand(esbuild) {
  const contents = `${RUNNING_COMMAND} = () => require('./lib/index.ts');
    module.exports = require('./lib/cli/main.ts').finished;`;
  const { outputFiles } = await esbuild.build({
    ...FOR_NODE,
    stdin: { contents, resolveDir: root },
    format: 'cjs',
    define: { 'import.meta': 'importMeta' },
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 120,
    write: false,
  });
  const code = await withoutLeadingSpreads(outputFiles[0].text, esbuild);
  // A script that comes from a cache cannot import modules by itself.
  const body = code.replaceAll(/(?<![\w.$])import\(/g, 'importModule(');
  const source = `(function (require, importMeta, importModule) {'use strict'; const module = {};\n${body}\nreturn module.exports;\n})`;
  fs.writeFileSync(inDist('command.js'), asAscii(source));
  // The command works without a cache, so a failure here costs only time.
  spawnSync(process.execPath, [path.join(root, 'scripts/setup/warm-up.mjs')]);
  fs.copyFileSync(new URL('cli-launcher.js', import.meta.url), inDist('cli.js'));
  fs.chmodSync(inDist('cli.js'), 0o755);
}

/** Bundles lib/ into a few files, because Node takes longer to find a hundred modules than to convert a picture. */
export async function bundle() {
  const esbuild = await import('esbuild');
  fs.rmSync(inDist(''), { recursive: true, force: true });
  await bundleLibrary(esbuild);
  await bundleCommand(esbuild);
  await esbuild.build({
    absWorkingDir: root,
    entryPoints: { page: 'lib/ui/page/main.tsx' },
    outdir: 'dist',
    bundle: true,
    minify: true,
    format: 'esm',
    logLevel: 'warning',
  });
}
