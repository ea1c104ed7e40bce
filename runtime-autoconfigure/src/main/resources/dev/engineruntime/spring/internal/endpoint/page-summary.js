// The top of the page: whether anything is wrong, why, and what happens next.

const PROBLEMS_SHOWN = 4;

function urgency(module) {
  const tone = toneOf(conditionOf(module));
  const stoppedYetNeeded = conditionOf(module) === 'STOPPED' && (module.required || module.consecutiveFailures > 0);
  const recovering = tone === 'busy' && module.consecutiveFailures > 0;
  const level = {bad: 3, warn: 2}[tone] ?? (recovering ? 2 : stoppedYetNeeded ? 1 : 0);
  return level && level * 2 + (module.required ? 1 : 0);
}

function problemsOf(view) {
  const atRest = view.status.status === 'STOPPING' || view.status.status === 'STOPPED' || view.status.status === 'STARTING';
  const culprit = module => module.id === view.status.lastFailure?.moduleId ? 1 : 0;
  return view.modules
    .filter(module => urgency(module) > (atRest ? 3 : 0))
    .sort((a, b) => culprit(b) - culprit(a) || urgency(b) - urgency(a));
}

// Adopted work is counted as its module, unless it runs and cannot be read. Only what is known to be well counts as well.
function census(view) {
  const unread = new Set(view.work.filter(entry => entry.state === 'UNKNOWN' && [undefined, 'RUNNING'].includes(moduleOf(entry, view)?.state)));
  const unreadModules = new Set([...unread].map(entry => moduleOf(entry, view)));
  const modules = view.modules.filter(module => !unreadModules.has(module)).map(conditionOf);
  const work = view.work.filter(entry => !entry.adopted).map(entry => entry.state);
  const resting = new Map();
  [...modules.filter(condition => toneOf(condition) !== 'good'), ...work.filter(state => state === 'OFF')]
    .forEach(condition => resting.set(condition, (resting.get(condition) ?? 0) + 1));
  return {
    wellModules: modules.filter(condition => toneOf(condition) === 'good').length,
    wellWork: work.filter(state => state === 'OK').length,
    unread: unread.size,
    resting: [...resting].sort(),
  };
}

const piecesOfWork = count => `${plural(count, 'piece')} of watched work`;

function tally(view) {
  const {wellModules, wellWork, unread, resting} = census(view);
  const well = [wellModules > 0 && plural(wellModules, 'module'), wellWork > 0 && piecesOfWork(wellWork)].filter(Boolean);
  const others = [unread > 0 && `${unread} cannot be read`, ...resting.map(([condition, count]) => `${count} ${count === 1 ? 'is' : 'are'} ${words(condition)}`)].filter(Boolean);
  if (well.length === 0) return others.length ? `Nothing is known to be running: ${listed(others)}` : 'Nothing is watched';
  return `No trouble in ${listed(well)}${others.length ? `. Besides those, ${listed(others)}` : ''}`;
}

// What the headline has no room for while it tells of trouble.
function coverage(view, problems) {
  if (view.workUnknown) return problems.length ? 'The report of background work cannot be read.' : '';
  if (view.work.length === 0) return 'No background work is watched, so a hang would not show here. See engine.watch.enabled and engine.watch.exclude.';
  const {unread} = census(view);
  if (problems.length === 0) return 'A hang shows here once it has lasted engine.watch.slow-after, which is 5 minutes by default.';
  return `The engine reads ${piecesOfWork(view.work.length - unread)}${unread ? `, and ${unread} more cannot be read` : ''}.`;
}

const hiddenNotice = how => [
  el('b', {}, 'Messages and lines of code are hidden. '),
  how === 'by setting'
    ? ['The log has them. To show them here, remove ', el('code', {}, 'engine.web.show-messages=false'), '.']
    : ['The log has them. To see them here, sign in, use a management port, or show them to everybody who can open this page with ', el('code', {}, 'engine.web.show-messages=true'), '.'],
];

const workOf = wait => wait.count > 0 ? `${wait.participant} (${wait.count})` : wait.participant;

function drainHeadline(waits) {
  if (waits.length === 0) return 'Stopping the modules';
  return waits[0].setting === 'engine.drain.delay' ? 'Draining: still serving while clients move elsewhere' : `Draining: waiting for ${waits.map(workOf).join(', ')}`;
}

function drainRow(wait) {
  const isDelay = wait.setting === 'engine.drain.delay';
  const why = isDelay ? 'Load balancers and clients are catching up.' : wait.count > 0 ? `${wait.count} in flight${wait.gaveUp ? ' when the time was up' : ''}.` : 'A call to it has not returned.';
  return el('dl', {class: `problem ${wait.gaveUp ? 'warn' : 'busy'}`},
    part(wait.gaveUp ? 'The drain gave up on' : 'The drain waits for', isDelay ? 'The delay' : wait.participant),
    part('Why', why),
    part('Its limit', wait.setting, ...(wait.gaveUp ? [] : [', which ends in ', countdown(wait.until)])));
}

function headline(view, problems) {
  const {status, lastFailure, activeWindow} = view.status;
  if (status === 'FAILED' && lastFailure?.moduleId) return `${lastFailure.moduleId} failed, and took the runtime down`;
  if (view.liveness.status === 'DOWN') return `Liveness is down: ${view.liveness.reason}`;
  if (status === 'FAILED') return 'The runtime has failed';
  if (status === 'STOPPING') return drainHeadline(view.draining.filter(wait => !wait.gaveUp));
  if (status === 'STOPPED') return 'All modules are stopped';
  if (status !== 'STARTED') return view.modules.length ? 'Modules are starting' : 'The application is starting';
  if (problems.length === 0) {
    if (activeWindow === 'startup-warmup') return 'Warming up';
    if (view.readiness.status === 'DOWN') return `Not ready: ${view.readiness.reason}`;
    return [view.liveness, view.readiness].find(probe => probe.status !== 'UP')?.reason ?? (view.workUnknown ? 'The report of background work cannot be read' : tally(view));
  }
  const first = problems[0];
  const what = {CRASH_LOOP_BACKOFF: 'crashed', FAILED: 'has failed', STARTING: 'is restarting', STOPPING: 'crashed'}[first.state] ?? `is ${words(conditionOf(first))}`;
  return `${first.isWork ? workHeadline(first) : `${nameOfId(first.id, view)} ${what}`}${problems.length > 1 ? `, and ${problems.length - 1} more need${problems.length === 2 ? 's' : ''} a look` : ''}`;
}

function failureText(failure) {
  const type = failure.exceptionType?.split('.').pop() ?? failure.kind;
  return failure.message ? `${type}: ${failure.message}` : type;
}

function causeOf(module) {
  const first = module.firstFailure && failureText(module.firstFailure);
  const last = failureText(module.lastFailure);
  return first && first !== last ? `${last}\nIt began with ${first}` : last;
}

const streakOf = module => module.consecutiveFailures > 0 && module.lastFailure ? `${plural(module.consecutiveFailures, 'failure')} in a row. ${causeOf(module)}` : '';

function why(module, view) {
  if (conditionOf(module) === 'RECOVERING') return streakOf(module);
  if (module.state === 'RUNNING') return [module.health.message ?? (!view.hidden && 'Its check gave no reason.'), streakOf(module)].filter(Boolean).join('\n');
  const latest = view.events.findLast(event => event.moduleId === module.id && ['command', 'quarantined', 'module_failed'].includes(event.type));
  const commanded = view.events.findLast(event => event.moduleId === module.id && event.type === 'command' && event.sequence >= latest?.sequence - 1);
  if (commanded && (module.state === 'STOPPED' || module.state === 'QUARANTINED')) return commanded.message;
  if (module.state === 'STOPPED') return 'A command stopped it, or a module that it depends on is down.';
  if (latest?.type === 'quarantined' || !module.lastFailure) return latest?.message ?? 'It restarts together with another module.';
  return module.nextRestartAt ? causeOf(module) : streakOf(module) || causeOf(module);
}

function next(module, view) {
  const failure = view.status.lastFailure;
  if (module.nextRestartAt) return ['Restarts in ', countdown(module.nextRestartAt), module.consecutiveFailures ? `, after ${plural(module.consecutiveFailures, 'failure')} in a row.` : '.'];
  if (view.status.status === 'FAILED' && failure?.moduleId === module.id) {
    if (view.liveness.status === 'DOWN') return 'Liveness is down, so the orchestrator should replace this process.';
    return failure.restartAvailableAt ? ['The runtime can be restarted in ', countdown(failure.restartAvailableAt), '.'] : 'Nothing, until the runtime is restarted.';
  }
  if (conditionOf(module) === 'RECOVERING') return `It has recovered once ${span(millis(module.settings.backoff.resetAfter))} pass without a failure.`;
  return {
    RUNNING: module.health?.status === 'BROKEN' ? 'It restarts if its checks stay broken.' : 'It is checked again. A restart would not help.',
    STARTING: 'It is starting again now.',
    STOPPING: 'It is being cleaned up.',
    STUCK: 'It cannot start while its thread lives. The stack is in the log.',
    STOPPED: 'It stays down until it, or what it depends on, is started.',
  }[module.state] ?? 'It stays down until it is reset.';
}

function problemRow(module, view) {
  const entry = view.work.find(candidate => candidate.adopted && candidate.id === module.id);
  const lacksCure = entry && module.state === 'STUCK' && !entry.lastResortAt && view.liveness.status !== 'DOWN';
  return el('dl', {class: `problem ${toneOf(conditionOf(module))}`, 'data-id': module.id},
    part(module.required ? 'Required module' : 'Optional module',
      el('button', {class: 'link', 'data-key': module.id, onclick: () => select(module.id, true)}, nameOfId(module.id, view)), el('div', {}, pill(conditionOf(module)))),
    whyPart(entry ? placesOf(entry) : [], why(module, view)),
    lacksCure
      ? part('The cure', 'It cannot start while its thread lives. To have the process replaced, set', setting(DEAD_AFTER))
      : part('What happens next', entry?.lastResortAt ? lastResortNotice(entry, view) : next(module, view)));
}

const WINDOWS = {'startup-warmup': 'Warm-up', 'shutdown-drain': 'Drain', 'restart-backoff': 'Backoff'};

function timeTile({activeWindow, activeWindowEndsAt, restartCount, startedAt}) {
  if (activeWindow) return tile(WINDOWS[activeWindow], activeWindowEndsAt ? ['ends in ', countdown(activeWindowEndsAt)] : 'goes on', 'warn');
  return tile('Started', startedAt ? relativeTime(startedAt, true) : 'not yet', 'idle', restartCount > 0 && `After ${plural(restartCount, 'runtime restart')}`);
}

const tile = (name, value, tone, note) => el('div', {class: `tile ${tone}`}, el('h2', {}, name), el('strong', {}, value), el('p', {}, note));

const toneOfProblem = problem => problem.isWork ? WORK_TONES[problem.state] : toneOf(conditionOf(problem));

// Modules and work in one list: the gravest first, and a hang before what it holds up.
function allProblemsOf(view) {
  const work = workProblemsOf(view).map(entry => ({...entry, isWork: true}));
  const modules = problemsOf(view).filter(module => !work.some(entry => entry.adopted && entry.id === module.id));
  const rank = problem => problem.id === view.status.lastFailure?.moduleId && view.status.status === 'FAILED' ? 0 : toneOfProblem(problem) === 'bad' ? 1 : problem.isWork && problem.state !== 'SLOW' ? 3 : 2;
  return [...modules, ...work].sort((a, b) => rank(a) - rank(b));
}

function overallTone(view, problems) {
  if (view.liveness.status === 'DOWN') return 'bad';
  if (view.status.status !== 'STARTED') return toneOf(view.status.status);
  if (problems.length) return toneOfProblem(problems[0]);
  if (view.workUnknown) return 'warn';
  if (view.liveness.status !== 'UP' || view.readiness.status !== 'UP') return 'warn';
  const {wellModules, wellWork} = census(view);
  return wellModules + wellWork > 0 ? 'good' : 'idle';
}

function drawSummary(view) {
  const {status} = view.status;
  const problems = allProblemsOf(view);
  const tone = overallTone(view, problems);
  const text = headline(view, problems);
  byId('summary').className = tone;
  byId('state').className = `pill ${tone === toneOf(status) ? tone : 'idle'}`;
  byId('state').hidden = status === 'STARTED';
  setText('state', `Runtime ${words(status)}`);
  setText('headline', text);
  document.title = `${text} · Engine Runtime`;
  setText('coverage', coverage(view, problems));

  const shown = unfolded.has('problems') ? problems : problems.slice(0, PROBLEMS_SHOWN);
  draw('attention', [
    view.draining.map(drainRow),
    shown.map(problem => (problem.isWork ? workProblemRow : problemRow)(problem, view)),
    foldButton('problems', problems.length - PROBLEMS_SHOWN, 'in trouble'),
  ]);
  draw('hidden', view.hidden && hiddenNotice(view.hidden));
  draw('tiles', [
    tile('Liveness', view.liveness.status, toneOf(view.liveness.status), view.liveness.reason),
    tile('Readiness', view.readiness.status, toneOf(view.readiness.status), view.readiness.reason),
    timeTile(view.status),
  ]);
  draw('warnings', view.warnings.length > 0
    && el('details', {}, el('summary', {}, plural(view.warnings.length, 'warning')), view.warnings.map(warning => el('p', {}, warning))));
}
