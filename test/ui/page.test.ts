// One file, so that all of these share one browser.
import './page/building.js';
import './page/identity.js';
import './page/plan.js';
import './page/paths.js';
import './page/running.js';
import './page/comfort.js';
import './page/jobs.js';
import './page/random-edits.js';
