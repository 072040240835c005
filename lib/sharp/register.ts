import Module from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { packageRoot } from '../package/root.js';

// For `node --import pixmill/sharp/register`: whatever asks for sharp then gets pixmill/sharp.

const inDist = (name: string): string => path.join(packageRoot(), 'dist', name);

// Node 20 has no hook for `require` but this one.
const loader = Module as unknown as { _resolveFilename(request: string, ...rest: unknown[]): string };
const resolveFilename = loader._resolveFilename;
loader._resolveFilename = function (request, ...rest) {
  return request === 'sharp' ? inDist('sharp.cjs') : resolveFilename.call(this, request, ...rest);
};

const url = JSON.stringify(pathToFileURL(inDist('sharp.js')).href);
const hook = `export const resolve = (name, context, next) => next(name === 'sharp' ? ${url} : name, context);`;
Module.register(`data:text/javascript,${encodeURIComponent(hook)}`);
