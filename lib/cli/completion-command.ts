import { suggest } from '../errors/suggest.js';
import { describeConstraints, describeFormats, describeProcedures } from '../recipe/catalogue.js';
import { type Arguments, usageError } from './arguments.js';
import { EXIT } from './exit-status.js';
import type { Flag } from './flags.js';

interface Completable {
  readonly name: string;
  flags(): readonly Flag[];
}

const namesOf = (entries: readonly { name: string }[]): string[] => entries.map(({ name }) => name);
const spellingsOf = ({ name, short }: Flag): string[] => [`--${name}`, ...(short ? [`-${short}`] : [])];

function valuesOf(flag: Flag): readonly string[] {
  if (flag.name === 'format')
    return describeFormats().flatMap(({ can, extensions }) => (can.save ? extensions.slice(0, 1) : []));
  if (flag.name === 'procedure') return namesOf(describeProcedures());
  if (flag.name === 'constraint') return namesOf(describeConstraints());
  return flag.choices ?? [];
}

function bashScript(commands: readonly Completable[]): string {
  // A flag may take a value in one command and none in another.
  const placesByValues = new Map<string, string[]>();
  for (const command of commands) {
    for (const flag of command.flags()) {
      const values = valuesOf(flag).join(' ');
      const places = spellingsOf(flag).map((spelling) => `${command.name}:${spelling}`);
      if (values) placesByValues.set(values, [...(placesByValues.get(values) ?? []), ...places]);
    }
  }
  return `_pixmill() {
  local word=\${COMP_WORDS[COMP_CWORD]} choices=
  if [[ $COMP_CWORD == 1 ]]; then
    choices='${namesOf(commands).join(' ')}'
  elif [[ $word == -* ]]; then
    case \${COMP_WORDS[1]} in
${commands
  .map(
    (command) =>
      `      ${command.name}) choices='${command
        .flags()
        .map(({ name }) => `--${name}`)
        .join(' ')}' ;;`,
  )
  .join('\n')}
    esac
  else
    case \${COMP_WORDS[1]}:\${COMP_WORDS[COMP_CWORD - 1]} in
${[...placesByValues].map(([values, places]) => `      ${places.join('|')}) choices='${values}' ;;`).join('\n')}
    esac
  fi
  COMPREPLY=($(compgen -W "$choices" -- "$word"))
}
complete -o default -F _pixmill pixmill`;
}

function fishScript(commands: readonly Completable[]): string {
  const quoted = (text: string): string => `'${text.replaceAll(/['\\]/g, '\\$&')}'`;
  const flagLine = (command: string, flag: Flag): string => {
    const values = valuesOf(flag);
    const value = values.length > 0 ? ` -x -a ${quoted(values.join(' '))}` : flag.value ? ' -r' : '';
    return `complete -c pixmill -n '__fish_seen_subcommand_from ${command}' -l ${flag.name}${flag.short ? ` -s ${flag.short}` : ''}${value} -d ${quoted(flag.summary)}`;
  };
  const flagLines = commands.flatMap((command) => command.flags().map((flag) => flagLine(command.name, flag)));
  return [`complete -c pixmill -n __fish_use_subcommand -f -a '${namesOf(commands).join(' ')}'`, ...flagLines].join(
    '\n',
  );
}

const SCRIPTS = new Map([
  ['bash', bashScript],
  ['zsh', (commands: readonly Completable[]) => `autoload -U +X bashcompinit && bashcompinit\n${bashScript(commands)}`],
  ['fish', fishScript],
]);

export function completionCommand(commands: readonly Completable[], { positionals: [shell = ''] }: Arguments): number {
  const script = SCRIPTS.get(shell);
  if (!script)
    throw usageError(`there is no completion for the shell "${shell}"; ${suggest(shell, [...SCRIPTS.keys()])}`);
  console.log(script(commands));
  return EXIT.done;
}
