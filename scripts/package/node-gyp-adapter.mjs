#!/usr/bin/env node
// Stands in for node-gyp, which is all that prebuildify can drive: puts CMake's addon where node-gyp would.
import fs from 'node:fs';
import path from 'node:path';
import { buildAddon } from '../setup/addon.mjs';
import { root } from '../setup/steps.mjs';

buildAddon();
fs.mkdirSync('build/Release', { recursive: true });
fs.copyFileSync(path.join(root, 'build/Release/pixmill.node'), 'build/Release/pixmill.node');
