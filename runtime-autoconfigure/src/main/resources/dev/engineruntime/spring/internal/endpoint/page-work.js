// Background work: the jobs, listeners and executors that the engine watches, adopted or not.

const WORK_TONES = {DEAD: 'bad', FAILING: 'bad', SLOW: 'warn', LATE: 'warn', DEGRADED: 'warn', OK: 'good', OFF: 'idle'};
const workPill = (state, prefix = '') => el('span', {class: `pill ${WORK_TONES[state]}`}, prefix + (state === 'OK' ? 'OK' : words(state)));
const isTroubled = entry => entry.state !== 'OK' && entry.state !== 'OFF';

// A module that runs and is only degraded by its work's state has less to tell than the work itself.
function workProblemsOf(view) {
  if (view.status.status === 'STOPPING') return [];
  const moduleOf = entry => entry.adopted && view.modules.find(module => module.id === entry.id);
  return view.work.filter(entry => isTroubled(entry) && [undefined, 'RUNNING'].includes((moduleOf(entry) || {}).state));
}

function workTally(view) {
  const count = state => view.work.filter(entry => entry.state === state && !entry.adopted).length;
  return {well: count('OK'), off: count('OFF')};
}

function adoptLine({adoptWith}) {
  const key = adoptWith.replace(/=true$/, '');
  return `${key.includes('[') ? JSON.stringify(key) : key}: true`;
}

function workAdvice(entry, view) {
  const module = entry.adopted && view.modules.find(candidate => candidate.id === entry.id);
  if (entry.state === 'LATE' && entry.blockedBy) return `It runs once ${entry.blockedBy} lets go of the thread.`;
  if (entry.state === 'FAILING') return 'It goes on running. A restart would not help.';
  if (entry.state === 'DEGRADED') return 'It is read again in a moment.';
  if (module && entry.state === 'SLOW') {
    const limit = module.settings.runTimeout;
    return limit ? `It is interrupted and restarted once the run has lasted ${span(millis(limit))}.` : 'Nothing, because it has no run-timeout.';
  }
  if (module) return entry.state === 'DEAD' ? 'Its module fails.' : 'It runs once there is a thread for it.';
  if (!entry.adoptWith) return 'Nothing: it is only watched.';
  const limit = entry.state === 'SLOW' && 'runs' in entry ? `\n${adoptLine(entry).replace(/adopt("?): true$/, 'run-timeout$1: 10m')}` : '';
  return ['Nothing: it is only watched. To have the engine act, set', el('div', {class: 'message yaml'}, adoptLine(entry) + limit)];
}

function workProblemRow(entry, view) {
  const blocked = view.work.filter(other => other.blockedBy === entry.id).map(other => other.id);
  const named = blocked.slice(0, 3).join(', ') + (blocked.length > 3 ? ` and ${blocked.length - 3} more` : '');
  return el('dl', {class: `problem ${WORK_TONES[entry.state]}`},
    part(`${entry.adopted ? 'Adopted' : 'Watched'} work · ${entry.kind}`, el('b', {}, entry.id), workPill(entry.state)),
    part('Why', el('div', {class: 'message'}, [entry.message, entry.waitingAt && `It waits at ${entry.waitingAt}`, named && `It holds up ${named}`].filter(Boolean).join('\n'))),
    part('What happens next', workAdvice(entry, view)));
}

function relativeTime(instant, past) {
  const ahead = Date.parse(instant) - serverNow();
  if (Math.abs(ahead) < 1500) return past ? 'just now' : 'now';
  const time = Math.abs(ahead) < 2 * 86400000 ? span(Math.round(Math.abs(ahead) / 1000) * 1000) : `${Math.round(Math.abs(ahead) / 86400000)} days`;
  return ahead > 0 ? `in ${time}` : `${time} ${past ? 'ago' : 'overdue'}`;
}

const workCells = entry => ({
  ...entry,
  note: entry.blockedBy ? `Blocked by ${entry.blockedBy}` : entry.waitingAt ? `Waits at ${entry.waitingAt.replace(/^(?:[a-z_]\w*\.)+(?=[A-Z])/, '')}` : entry.message !== entry.description && entry.message,
  last: entry.lastRunAt ? relativeTime(entry.lastRunAt, true) : 'runs' in entry ? 'never' : '',
  next: entry.nextRunAt ? relativeTime(entry.nextRunAt, false) : '',
  runs: 'runs' in entry ? `${entry.runs}${entry.failures ? `, ${entry.failures} failed` : ''}` : '',
});

function workRow(cells, view) {
  const controls = cells.adopted
    ? el('div', {class: 'commands'},
      el('button', {'data-key': `module ${cells.id}`, onclick: () => select(cells.id, true)}, 'Module'),
      view.commandsEnabled && cells.canTrigger && commandButton('trigger', cells.id))
    : cells.adoptWith ? el('code', {class: 'yaml'}, adoptLine(cells)) : el('span', {class: 'muted'}, 'Can only be watched');
  return [
    el('th', {scope: 'row'}, cells.id, el('small', {}, [cells.kind, cells.description].filter(Boolean).join(' · '))),
    el('td', {}, workPill(cells.state), cells.note && el('small', {}, cells.note)),
    el('td', {class: 'figure'}, cells.last), el('td', {class: 'figure'}, cells.next), el('td', {class: 'figure'}, cells.runs),
    el('td', {}, controls),
  ];
}

const workRows = new Map();

// Rows and cells are kept, so that a tick of the clock takes away neither a click nor the selection of a line of YAML.
function keptWorkRow(entry, view) {
  const row = workRows.get(entry.id) ?? el('tr', {});
  workRows.set(entry.id, row);
  workRow(workCells(entry), view).forEach((cell, column) => {
    const old = row.children[column];
    if (!old) row.append(cell);
    else if (!old.isEqualNode(cell)) old.replaceWith(cell);
  });
  return row;
}

function drawWork(view) {
  const filter = byId('work-filter').value.trim().toLowerCase();
  const shown = view.work.filter(entry => `${entry.id} ${entry.kind} ${entry.state}`.toLowerCase().includes(filter));
  byId('work').hidden = view.work.length === 0;
  document.body.classList.toggle('no-modules', view.modules.length === 0 && view.work.length > 0);
  const counts = Object.keys(WORK_TONES).map(state => [state, view.work.filter(entry => entry.state === state).length]).filter(([, count]) => count);
  draw('work-counts', counts, () => counts.map(([state, count]) => workPill(state, `${count} `)));
  const rows = shown.map(entry => keptWorkRow(entry, view));
  draw('work-rows', shown.map(entry => entry.id), () => rows);
  const present = new Set(shown.map(entry => entry.id));
  [...workRows.keys()].filter(id => !present.has(id)).forEach(id => workRows.delete(id));
  setText('work-note', shown.length < view.work.length ? `Showing ${shown.length} of ${view.work.length}.` : '');
}
