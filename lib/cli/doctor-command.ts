import { addon } from '../engine/addon.js';
import { defaultThreads } from '../engine/session.js';
import { optionalCodecs } from '../formats/packages.js';
import { packageVersion } from '../package/root.js';
import type { Arguments } from './arguments.js';
import { EXIT } from './exit-status.js';
import { columns } from './terminal.js';

export function doctorCommand(args: Arguments): number {
  const build = addon().buildInfo();
  const setting = {
    pixmill: packageVersion(),
    node: process.versions.node,
    platform: `${process.platform}-${process.arch}`,
    threads: defaultThreads(),
  };
  if (args.has('json')) {
    console.log(JSON.stringify({ ...setting, ...build, optional: optionalCodecs() }));
    return EXIT.done;
  }
  const facts = {
    ...setting,
    ...build.libraries,
    SIMD: build.simd,
    'tuned paths': build.tunedPaths.join(', ') || 'none',
  };
  console.log(columns(Object.entries(facts).map(([name, value]) => [name, String(value)])));
  const optional = optionalCodecs().map((codec) => [
    codec.package,
    codec.purpose,
    codec.installed ? 'installed' : `absent; run "npm install ${codec.package}"`,
  ]);
  console.log(`\nOptional packages:\n${columns(optional)}`);
  for (const gap of build.missing) {
    console.log(`\nBuilt without ${gap.library}: ${gap.effect}. Install ${gap.package}, then reinstall pixmill.`);
  }
  return EXIT.done;
}
