// Keeps data flowing one way: a folder may import only itself and the folders after it. docs/architecture.md has the why.
import fs from 'node:fs';
import path from 'node:path';
import { root } from './setup/steps.mjs';

const TREES = {
  lib: {
    order:
      'cli ui sharp index.ts loader batch queue isolation recipe pdb procedures constraints items naming document formats engine options text errors package',
    imports: (text, file) =>
      [...text.matchAll(/(?:from|import)\s*\(?'(\.[^']+)'/g)].map(([, target]) =>
        path.join(path.dirname(file), target).replace(/\.js$/, '.ts'),
      ),
  },
  native: {
    order: 'addon engine ops graph formats picture strips metadata kernels core',
    imports: (text) =>
      [...text.matchAll(/#include "([^"]+\/[^"]+)"/g)]
        .map(([, target]) => target)
        .filter((target) => !target.startsWith('hwy/')),
  },
};

/** Headers and calls that belong to one folder only. */
const CONFINED = [
  { tree: 'native', pattern: /#include <(napi|node_api)\.h>/, folder: 'addon' },
  { tree: 'lib', pattern: /pixmill\.node/, folder: 'engine' },
];

/** The engine knows no format by name. What lies in formats/libvips is the default of them all. */
const FORMAT_BLIND = { folders: ['engine', 'graph'], pattern: /#include "formats\/(?!libvips\/)\w+\// };

const folderOf = (file) => file.split(/[\\/]/)[0];

function* problemsIn(tree, { order, imports }) {
  const rank = (folder) => order.split(' ').indexOf(folder);
  for (const file of fs
    .readdirSync(path.join(root, tree), { recursive: true })
    .filter((name) => /\.(tsx?|cpp|h)$/.test(name))) {
    const text = fs.readFileSync(path.join(root, tree, file), 'utf8');
    const own = folderOf(file);
    if (rank(own) < 0) yield `${tree}/${own} has no place in the order of scripts/lint-imports.mjs`;
    for (const target of imports(text, file)) {
      if (rank(folderOf(target)) < rank(own)) yield `${tree}/${file} imports ${target}, against the flow`;
    }
    if (FORMAT_BLIND.folders.includes(own) && FORMAT_BLIND.pattern.test(text))
      yield `${tree}/${file} includes the header of one format`;
    for (const rule of CONFINED) {
      if (rule.tree === tree && rule.folder !== own && rule.pattern.test(text))
        yield `${tree}/${file}: only ${rule.folder} may use ${rule.pattern}`;
    }
  }
}

const problems = new Set(Object.entries(TREES).flatMap(([tree, rules]) => [...problemsIn(tree, rules)]));
for (const problem of problems) console.error(problem);
process.exitCode = problems.size > 0 ? 1 : 0;
