// Preloaded into a timed Node process: writes its peak resident kilobytes to descriptor 3 as it exits.
const fs = require('node:fs');

process.on('exit', () => {
  // On Linux, maxRSS starts at the size of the process that forked this one.
  const status = process.platform === 'linux' ? fs.readFileSync('/proc/self/status', 'utf8') : '';
  fs.writeSync(3, status.match(/VmHWM:\s*(\d+)/)?.[1] ?? String(process.resourceUsage().maxRSS));
});
