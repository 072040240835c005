// Takes a fresh clone to a built product, and does nothing where nothing has changed.
// --test and --lint also install the programs that the tests and the linters need, and --cache installs ccache.
// --no-build stops after installing.

import { makeExamples } from './setup/examples.mjs';
import { installNpmPackages } from './setup/npm-packages.mjs';
import { buildProduct } from './setup/product.mjs';
import { step } from './setup/steps.mjs';
import { installSystemPackages } from './setup/system-packages.mjs';

const extraGroups = ['test', 'lint', 'cache'].filter((group) => process.argv.includes(`--${group}`));
installSystemPackages(['build', 'codecs', ...extraGroups]);
installNpmPackages();

if (!process.argv.includes('--no-build')) {
  await buildProduct();
  await step({ name: 'examples', inputs: ['scripts/setup'], output: 'examples/photos' }, makeExamples);
}
