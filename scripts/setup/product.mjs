import { buildAddon } from './addon.mjs';
import { bundle } from './bundle.mjs';
import { step } from './steps.mjs';

export async function buildProduct() {
  const nativeInputs = ['native', 'test/native', 'cmake', 'CMakeLists.txt'];
  await step({ name: 'addon', inputs: nativeInputs, output: 'build/Release/pixmill.node' }, buildAddon);
  await step({ name: 'bundle', inputs: ['lib', 'scripts/setup', 'package.json'], output: 'dist/cli.js' }, bundle);
}
