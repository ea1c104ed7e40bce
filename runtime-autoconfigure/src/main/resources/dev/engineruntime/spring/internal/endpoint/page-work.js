// The list of background work: everything that the engine watches, adopted or not.

const WORK_ROWS_SHOWN = 20;
const WORK_TONES = {DEAD: 'bad', FAILING: 'bad', SLOW: 'warn', LATE: 'warn', DEGRADED: 'warn', OK: 'good', UNKNOWN: 'idle', OFF: 'idle'};
const workPill = (state, prefix = '') => el('span', {class: `pill ${WORK_TONES[state]}`}, prefix + (state === 'OK' ? 'OK' : words(state)));
const isTroubled = entry => !['OK', 'OFF', 'UNKNOWN'].includes(entry.state) || Boolean(entry.lastResortAt);

// Pools and the search for deadlocks do no work of their own, so they have nothing to tell until something is wrong.
const isQuiet = entry => ['executor', 'connections', 'deadlocks'].includes(entry.kind)
  && ['OK', 'OFF'].includes(entry.state) && !entry.failures && !entry.lastResortAt;

// Spring numbers the listeners that were given no id, as in org.springframework.kafka.KafkaListenerEndpointContainer#0.
function nameOf(entry) {
  const number = /ListenerEndpointContainer\W(\d+.*)$/.exec(entry.id)?.[1];
  return number === undefined ? entry.id : entry.description || `Unnamed ${entry.kind} listener ${number}`;
}

function nameOfId(id, view) {
  const entry = view.work.find(candidate => candidate.id === id);
  return entry ? nameOf(entry) : id;
}

// Relative to the reports' own time, so that a late answer makes no run look overdue.
function relativeTime(instant, past) {
  const ahead = Date.parse(instant) - reportedAt;
  if (Math.abs(ahead) < 1500) return past ? 'just now' : 'now';
  const time = Math.abs(ahead) < 2 * 86400000 ? span(Math.round(Math.abs(ahead) / 1000) * 1000) : `${Math.round(Math.abs(ahead) / 86400000)} days`;
  return ahead > 0 ? `in ${time}` : `${time} ${past ? 'ago' : 'overdue'}`;
}

function stateNote(entry, view) {
  if (entry.blockedBy) return `Blocked by ${nameOfId(entry.blockedBy, view)}`;
  if (entry.waitingAt) return `Waits at ${lineOf(entry.waitingAt)}`;
  return entry.message !== entry.description && entry.message;
}

function runsCell(entry) {
  const counts = 'runs' in entry
    ? `${entry.runs ? plural(entry.runs, 'run') : entry.lastRunAt ? 'In its first run' : 'No run yet'}${entry.failures ? `, ${entry.failures} failed` : ''}`
    : entry.failures > 0 && plural(entry.failures, 'failure');
  const times = [entry.lastRunAt && `last ${relativeTime(entry.lastRunAt, true)}`, entry.nextRunAt && `next ${relativeTime(entry.nextRunAt, false)}`];
  return el('td', {class: 'figure'}, counts, times.some(Boolean) && el('small', {}, times.filter(Boolean).join(' · ')));
}

function workRow(entry, view) {
  const name = nameOf(entry);
  const note = stateNote(entry, view);
  return el('tr', {'data-id': entry.id},
    el('th', {scope: 'row', title: entry.id}, name, el('small', {}, el('span', {class: 'kind'}, entry.kind), entry.description && entry.description !== name && ` · ${entry.description}`)),
    el('td', {}, workPill(entry.state), note && el('small', {}, note)),
    runsCell(entry),
    el('td', {}, entry.adopted && el('div', {class: 'commands'},
      el('button', {'data-key': 'module', onclick: () => select(entry.id, true)}, 'Module'),
      view.commandsEnabled && entry.canTrigger && commandButton('trigger', entry.id))));
}

// The report has trouble first, and then what cannot be read. Only what comes after that is ever folded away.
function rowsWorthShowing(work) {
  const telling = work.filter(entry => !isQuiet(entry));
  const needsNoLook = entry => !isTroubled(entry) && entry.state !== 'UNKNOWN';
  return telling.filter((entry, index) => index < WORK_ROWS_SHOWN || !needsNoLook(entry));
}

function drawWork(view) {
  const filter = byId('work-filter').value.trim().toLowerCase();
  const matching = view.work.filter(entry => `${entry.id} ${entry.description ?? ''} ${entry.kind} ${entry.state}`.toLowerCase().includes(filter));
  const open = new Set(filter ? matching : rowsWorthShowing(matching));
  const folded = matching.filter(entry => !open.has(entry));
  const counts = Object.keys(WORK_TONES).map(state => [state, view.work.filter(entry => entry.state === state).length]);
  byId('work').hidden = view.work.length === 0;
  byId('work').classList.toggle('no-runs', !view.work.some(entry => 'runs' in entry || entry.failures > 0 || entry.nextRunAt));
  draw('work-counts', counts.map(([state, count]) => count > 0 && workPill(state, `${count} `)));
  draw('work-rows', [...open, ...unfolded.has('work') ? folded : []].map(entry => workRow(entry, view)));
  draw('work-note', [
    filter && `Showing ${matching.length} of ${view.work.length}.`,
    foldButton('work', folded.length, 'with no trouble'),
  ]);
}
