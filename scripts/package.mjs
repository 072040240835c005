// Makes all that the npm package holds: the bundle, its declarations, and a prebuilt addon for this platform.
// npm runs it before packing, and when pixmill is installed from a git URL. --no-addon keeps the prebuilds that are there.

import { emitDeclarations } from './package/declarations.mjs';
import { prebuild } from './package/prebuild.mjs';
import { bundle } from './setup/bundle.mjs';
import { buildProduct } from './setup/product.mjs';
import { root } from './setup/steps.mjs';
import { installSystemPackages } from './setup/system-packages.mjs';

// As somebody's dependency we build with what their machine has, and install nothing on it.
const isDependency = /git-clone/.test(root) || /pnpm/.test(process.env.npm_config_user_agent ?? '');
if (process.argv.includes('--no-addon')) {
  await bundle();
} else {
  if (!isDependency) installSystemPackages(['build', 'codecs']);
  await buildProduct();
  await prebuild();
}
emitDeclarations();
