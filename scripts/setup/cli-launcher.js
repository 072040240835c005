#!/usr/bin/env node
// Becomes dist/cli.js. The command is one script with its compiled code beside it, which starts in half the time that
// modules take. V8 checks only its own version and crashes on code from another processor, so that code is named after the
// one Node binary that made it. Any other compiles the script.
const fs = process.getBuiltinModule('node:fs');
const { createRequire } = process.getBuiltinModule('node:module');
const { fileURLToPath } = process.getBuiltinModule('node:url');
const { Script } = process.getBuiltinModule('node:vm');

const filename = fileURLToPath(new URL('command.js', import.meta.url));
const binarySize = fs.statSync(process.execPath, { throwIfNoEntry: false })?.size;
const cache = `${filename}.${process.platform}-${process.arch}-${process.version}-${binarySize}.cache`;
const cachedData = fs.existsSync(cache) ? fs.readFileSync(cache) : undefined;
const start = new Script(fs.readFileSync(filename).toString('latin1'), { filename, cachedData }).runInThisContext();
await start(createRequire(import.meta.url), import.meta, (specifier) => import(specifier));
