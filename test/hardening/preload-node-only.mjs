// The sanitized addon needs ASan's runtime preloaded into Node. Other programs, such as GIMP and Python, break or crawl
// with it, so it is kept from them.
import childProcess from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';

/** Programs that are Node, or that the tests use only to start it. */
const isNode = (file) => /^(node|sh|bash|pixmill|cli\.js)$/.test(path.basename(file));

// Every asynchronous way to start a program ends here.
const { prototype } = childProcess.ChildProcess;
const { spawn } = prototype;
prototype.spawn = function (options) {
  const envPairs = options.envPairs?.filter((pair) => isNode(options.file) || !pair.startsWith('LD_PRELOAD='));
  return spawn.call(this, { ...options, envPairs });
};

for (const name of ['spawnSync', 'execFileSync']) {
  const start = childProcess[name];
  childProcess[name] = (file, ...rest) => {
    if (isNode(file)) return start(file, ...rest);
    const [args, options] = Array.isArray(rest[0]) ? rest : [[], ...rest];
    return start(file, args, { ...options, env: { ...(options?.env ?? process.env), LD_PRELOAD: undefined } });
  };
}
syncBuiltinESMExports();
