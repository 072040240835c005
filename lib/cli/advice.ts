import { batchFlags, MODE, PLUGIN } from './flags.js';

const KEY = /(?<=^|[ (])`([\w.]+)(?:: ([^`]+))?`(?=$|[ ,;.)])/g;

function flagFor(key: string): string | undefined {
  if (key === 'plugins') return PLUGIN.name;
  if (key === 'table') return 'table-file';
  if (key === 'mode') return MODE.name;
  return batchFlags().find((flag) => (flag.group ? `${flag.group}.${flag.key}` : flag.key) === key)?.name;
}

/** Messages advise recipe keys, in backticks, since they also reach programs and the page. This makes flags of them. */
export function withFlags(message: string): string {
  return message.replaceAll(KEY, (written, key: string, value: string | undefined) => {
    const flag = flagFor(key);
    return flag === undefined ? written : `--${flag}${value === undefined ? '' : ` ${value}`}`;
  });
}
