// Prints, as a CMake list: the platform, the folder of its libvips library, and the header package's folder.
import { createRequire } from 'node:module';
import path from 'node:path';

const require = createRequire(import.meta.url);
const isMusl = process.platform === 'linux' && !process.report.getReport().header.glibcVersionRuntime;
const platform = process.argv[2] ?? `${process.platform}${isMusl ? 'musl' : ''}-${process.arch}`;

// Installed under an alias: under its own name it would take the place where sharp looks for its own version.
const library = path.dirname(require.resolve(`pixmill-libvips-${platform}/lib`));
const headers = path.resolve(require.resolve('@img/sharp-libvips-dev/include'), '../..');
console.log([platform, library, headers].join(';').replaceAll('\\', '/'));
