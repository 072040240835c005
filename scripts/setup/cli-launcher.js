#!/usr/bin/env node
// Becomes dist/cli.js. The command is one script with its compiled code beside it, which starts in half the time that
// modules take. Another version of Node ignores that code, and compiles the script.
const fs = process.getBuiltinModule('node:fs');
const { createRequire } = process.getBuiltinModule('node:module');
const { fileURLToPath } = process.getBuiltinModule('node:url');
const { Script } = process.getBuiltinModule('node:vm');

const filename = fileURLToPath(new URL('command.js', import.meta.url));
const cachedData = fs.existsSync(`${filename}.cache`) ? fs.readFileSync(`${filename}.cache`) : undefined;
const start = new Script(fs.readFileSync(filename).toString('latin1'), { filename, cachedData }).runInThisContext();
await start(createRequire(import.meta.url), import.meta, (specifier) => import(specifier));
