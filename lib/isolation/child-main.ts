import { failureOf } from '../formats/bridge/calls.js';
import { FormatSession } from '../formats/session.js';
import { loadPlugins } from '../recipe/plugins.js';
import type { ChildSettings, Reply, Request, Scope } from './messages.js';

// The program of a child process: it reads headers and runs jobs for its parent.

const MOST_SESSIONS = 4;

const { threads, maxMemory, plugins }: ChildSettings = JSON.parse(process.argv[2] as string);
const sessions = new Map<string, FormatSession>();

function sessionFor({ id, maxPixels }: Scope): FormatSession {
  const session = sessions.get(id) ?? new FormatSession({ threads, maxPixels, maxMemory });
  sessions.delete(id);
  sessions.set(id, session);
  if (sessions.size > MOST_SESSIONS) {
    const [[oldId, oldest]] = sessions as unknown as [[string, FormatSession]];
    sessions.delete(oldId);
    oldest.close();
  }
  return session;
}

function send(reply: Reply): void {
  process.send?.(reply, undefined, undefined, () => {});
}

async function answer({ id, scope, task }: Request): Promise<void> {
  const session = sessionFor(scope);
  const work: Promise<object[]> = 'job' in task ? session.run(task.job) : session.probe(task.sources, task.withExif);
  const subjects = 'job' in task ? task.job.outputs : task.sources;
  send({ id, answers: await work.catch((error) => subjects.map(() => failureOf(error))) });
}

// Ctrl-C reaches the whole process group, and it is the parent that decides.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
// An orderly exit would wait for a codec that hangs.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
await loadPlugins(plugins);
process.on('message', answer);
send('ready');
