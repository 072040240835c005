import fs from 'node:fs';
import path from 'node:path';
import { root } from '../setup/steps.mjs';

const DEBIAN_PACKAGES = ['libjpeg62-turbo', 'libwebp7', 'libdeflate0', 'zlib1g', 'libbz2-1.0', 'liblzma5', 'libzstd1'];
const LICENCES = {
  ...Object.fromEntries(DEBIAN_PACKAGES.map((name) => [name, `/usr/share/doc/${name}/copyright`])),
  'node-addon-api': path.join(root, 'node_modules/node-addon-api/LICENSE.md'),
  preact: path.join(root, 'node_modules/preact/LICENSE'),
  highway: '/usr/share/common-licenses/Apache-2.0',
};

/** The licence texts of what a prebuild contains, taken from the packages that it was built with. */
export function copyLicences(folder) {
  fs.mkdirSync(path.join(folder, 'licences'), { recursive: true });
  for (const [name, file] of Object.entries(LICENCES)) {
    if (fs.existsSync(file)) fs.copyFileSync(file, path.join(folder, 'licences', `${name}.txt`));
  }
}
