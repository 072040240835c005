import './styles/base.css';
import './styles/layout.css';
import './styles/items.css';
import './styles/preview.css';
import './styles/forms.css';
import './styles/dialogs.css';
import { type JSX, render } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import type { Calls, Line } from '../protocol.js';
import { call } from './api.js';
import { ErrorText, keepDoubleClicksOnOneControl } from './controls.js';
import { EditorContext, useHistory, withOwnExportOptions } from './editor.js';
import { BatchOptions, Exports } from './exports.js';
import { Items } from './items.js';
import { keyOf } from './lines.js';
import { Preview } from './preview.js';
import { Steps } from './steps.js';
import { StoryDialog } from './story.js';
import { Toolbar } from './toolbar.js';
import { useRequest } from './use-request.js';

const TYPING_PAUSE = 100;
const NO_LINES: Line[] = [];

/** What was chosen, wherever it is in this plan; or else the first line with something to show. */
function selectedIn(lines: readonly Line[], chosen: { key: string; index: number } | undefined): number {
  const isChosen = (line: Line | undefined): boolean => line !== undefined && keyOf(line) === chosen?.key;
  const index = !chosen ? -1 : isChosen(lines[chosen.index]) ? chosen.index : lines.findIndex(isChosen);
  return index >= 0 ? index : lines.findIndex(({ outputs }) => outputs);
}

function App({ catalogue, folder, home, unseen, ...opened }: ReturnType<Calls['start']>): JSX.Element {
  const history = useHistory({ recipe: withOwnExportOptions(opened.recipe, catalogue), file: opened.file });
  const { recipe, file } = history;
  const [chosen, setChosen] = useState<{ key: string; index: number }>();
  const [explained, explain] = useState<string>();
  const [story, setStory] = useState(unseen);
  // Counts the times that files may have changed: around a run, and on coming back from another program.
  const [visit, setVisit] = useState(0);
  const lookAgain = (): void => setVisit((last) => last + 1);
  useEffect(() => addEventListener('focus', lookAgain), []);

  const checked = useRequest((signal) => call('check', { recipe, file }, signal), [recipe, file, visit], TYPING_PAUSE);
  const plan = useRequest((signal) => call('plan', { recipe }, signal), [recipe, visit], TYPING_PAUSE);
  const lines = plan.value?.lines ?? NO_LINES;
  const selected = useMemo(() => selectedIn(lines, chosen), [lines, chosen]);
  const problems = checked.value?.problems ?? [];
  return (
    <EditorContext.Provider value={{ ...history, catalogue, folder, home, explained, explain, problems }}>
      <Toolbar plan={plan} onLookAgain={lookAgain} />
      <main>
        <Items
          plan={plan}
          selected={selected}
          onSelect={(index) => setChosen({ key: keyOf(lines[index] as Line), index })}
        />
        <Preview lines={lines} selected={selected} isPlanning={plan.isBusy} visit={visit} />
        <aside aria-label="Recipe">
          <Steps kind="constraints" steps={recipe.constraints} path={[]} />
          <Steps kind="procedures" steps={recipe.procedures} path={[]} />
          <Exports />
          <BatchOptions />
        </aside>
      </main>
      {story && <StoryDialog story={story} onClose={() => setStory(undefined)} />}
    </EditorContext.Provider>
  );
}

keepDoubleClicksOnOneControl();
call('start', {}).then(
  (start) => render(<App {...start} />, document.body),
  (error: Error) => render(<ErrorText>{error.message}</ErrorText>, document.body),
);
