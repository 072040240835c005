// Takes a fresh clone to a built product, and does nothing where nothing has changed.
// --test and --lint also install the programs that the tests and the linters need.
import { buildAddon } from './setup/addon.mjs';
import { bundle } from './setup/bundle.mjs';
import { makeExamples } from './setup/examples.mjs';
import { installNpmPackages } from './setup/npm-packages.mjs';
import { step } from './setup/steps.mjs';
import { installSystemPackages } from './setup/system-packages.mjs';

const extraGroups = ['test', 'lint'].filter((group) => process.argv.includes(`--${group}`));
installSystemPackages(['build', 'codecs', ...extraGroups]);
installNpmPackages();

const nativeInputs = ['native', 'test/native', 'cmake', 'CMakeLists.txt'];
await step({ name: 'addon', inputs: nativeInputs, output: 'build/Release/pixmill.node' }, buildAddon);
await step({ name: 'bundle', inputs: ['lib', 'scripts/setup', 'package.json'], output: 'dist/cli.js' }, bundle);
await step({ name: 'examples', inputs: ['scripts/setup'], output: 'examples/photos' }, makeExamples);
