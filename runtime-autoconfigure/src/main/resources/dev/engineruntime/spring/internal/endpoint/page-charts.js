// The timeline of runs, the startup waterfall, and the list of events.

const LANES_SHOWN = 12;
const EVENTS_SHOWN = 8;
const EVENTS_UNFOLDED = 100;

// Reads the events as stretches of time per module. Each event ends the stretch before it.
function stretchesOf(modules, events, now) {
  const lanes = new Map(modules.map(module => [module.id, {bars: [], open: null, seen: false}]));
  const turn = (id, at, tone, title) => {
    const lane = lanes.get(id);
    if (!lane) return;
    if (lane.open) lane.bars.push({...lane.open, to: at});
    lane.open = tone && {from: at, tone, title};
    lane.seen = true;
  };
  for (const event of events) {
    const {moduleId: id, type, message} = event;
    const at = Date.parse(event.at);
    const lane = lanes.get(id);
    // The run began before the oldest event that is kept.
    if (lane && !lane.seen && ((type === 'module_failed' && event.phase === 'run') || type === 'module_stopped')) turn(id, -Infinity, 'good', 'Running');
    if (type === 'restart_plan') event.scope.forEach(member => turn(member, at, 'warn', message));
    else if (type === 'module_started') {
      turn(id, at - millis(event.duration), 'busy', message);
      turn(id, at, 'good', 'Running');
    } else if (type === 'module_failed') {
      turn(id, at, null);
      lane?.bars.push({from: at, to: at, tone: 'bad mark', title: `${timeOfDay(at)} ${message}`});
    } else if (['auto_restart_gave_up', 'quarantined', 'module_stuck'].includes(type)) turn(id, at, 'bad', message);
    else if (type === 'health_changed') turn(id, at, event.health === 'STOPPED' ? null : toneOf(event.health), message);
    else if (type === 'module_stopped' && lane?.open?.tone === 'good') turn(id, at, null);
    else if (type === 'runtime_stopped') lanes.forEach((unused, member) => turn(member, at, null));
  }
  for (const module of modules) {
    if (!lanes.get(module.id).seen && toneOf(module.state) !== 'idle') turn(module.id, -Infinity, toneOf(conditionOf(module)), words(module.state));
    turn(module.id, now, null);
  }
  return lanes;
}

function bar({from, to, tone, title}, start, length) {
  const left = Math.max(0, from - start) / length * 100;
  const style = tone.includes('mark') ? {left: `calc(${left}% - 3px)`, zIndex: 1} : {left: `${left}%`, width: `${(to - start) / length * 100 - left}%`};
  return el('div', {class: `bar ${tone}`, title, style});
}

const lane = (name, description, bars, ...rest) =>
  el('div', {class: 'lane'}, el('span', {title: name}, name), el('div', {class: 'track', role: 'img', 'aria-label': description}, bars), ...rest);
const axis = (...labels) => el('div', {class: 'lane'}, el('span', {}), el('div', {class: 'axis'}, labels.map(label => el('span', {}, label))));

function drawTimeline(view, filter, rangeSeconds) {
  const now = serverNow();
  const start = Math.max(now - rangeSeconds * 1000, view.events.length ? Date.parse(view.events[0].at) : now - 1000);
  const {shown} = chooseModules(view, filter, LANES_SHOWN);
  if (shown.length < view.modules.length) shown.sort((a, b) => urgency(b) - urgency(a));
  const lanes = stretchesOf(shown, view.events, now);
  byId('timeline').replaceChildren(
    ...shown.map(module => {
      const bars = lanes.get(module.id).bars.filter(stretch => stretch.to >= start);
      const failures = bars.filter(stretch => stretch.tone.includes('mark')).length;
      return lane(nameOfId(module.id, view), `${plural(failures, 'failure')}, now ${words(conditionOf(module))}`, bars.map(stretch => bar(stretch, start, Math.max(1, now - start))));
    }),
    axis(timeOfDay(start), timeOfDay((start + now) / 2), 'now'));
}

function drawWaterfall(view) {
  const critical = new Set(view.criticalPath.modules);
  const total = Math.max(1, millis(view.criticalPath.duration));
  const steps = view.modules
    .filter(module => module.timings.startupBegan)
    .map(({id, timings}) => ({id, from: millis(timings.startupBegan), to: millis(timings.startupEnded)}));
  const longest = [...steps].sort((a, b) => b.to - b.from - (a.to - a.from)).slice(0, LANES_SHOWN).sort((a, b) => a.from - b.from);
  draw('waterfall', steps.length === 0 ? el('p', {class: 'muted'}, 'No start has ended yet.') : [
    ...longest.map(step => lane(
      nameOfId(step.id, view),
      `From ${span(step.from)} to ${span(step.to)}${critical.has(step.id) ? ', on the critical path' : ''}`,
      [bar({...step, tone: critical.has(step.id) ? 'busy' : 'idle', title: step.id}, 0, total)],
      el('span', {class: 'took'}, span(step.to - step.from)))),
    el('p', {class: 'muted note'}, `${span(total)} in all${steps.length > longest.length ? `. These are the slowest ${longest.length} of ${steps.length}` : ''}.`),
  ]);
}

function eventTone({type, state}) {
  if (type === 'work_changed') return WORK_TONES[state];
  if (/failed|stuck|last_resort|gave_up|quarantined|escalated|expired/.test(type)) return 'bad';
  if (/plan|refused|timed_out/.test(type)) return 'warn';
  return /started|success|recovered|reset/.test(type) ? 'good' : 'idle';
}

const eventRow = event => el('li', {class: eventTone(event)}, el('time', {datetime: event.at}, timeOfDay(event.at)), el('span', {}, event.message));

function drawEvents(view) {
  const latest = view.events.slice(-EVENTS_UNFOLDED).reverse();
  draw('events', (unfolded.has('events') ? latest : latest.slice(0, EVENTS_SHOWN)).map(eventRow));
  draw('events-note', foldButton('events', latest.length - EVENTS_SHOWN));
}
