// The top of the page: what failed, why, and what happens next.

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

// Only what runs or has completed counts as well. The others are named by their condition.
function tally(view) {
  const {modules} = view;
  const watched = workTally(view);
  const others = new Map();
  modules.map(conditionOf).filter(condition => toneOf(condition) !== 'good').forEach(condition => others.set(condition, (others.get(condition) ?? 0) + 1));
  const well = modules.filter(module => toneOf(conditionOf(module)) === 'good').length;
  const parts = [...others].sort().map(([condition, count]) => `${count} ${count === 1 ? 'is' : 'are'} ${words(condition)}`);
  if (watched.off) parts.push(`${watched.off} watched ${watched.off === 1 ? 'is' : 'are'} off`);
  const pieces = watched.well && `${plural(watched.well, 'piece')} of watched work`;
  if (modules.length === 0 && pieces) return [`All is well with ${pieces}`, ...parts].join(', and ');
  if (well === 0) return parts.length ? `No module is running: ${parts.join(' and ')}` : 'Running, with no modules';
  return [`All is well with ${plural(well, 'module')}`, ...pieces ? [pieces] : [], ...parts].join(', ').replace(/, ([^,]*)$/, ' and $1');
}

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
  if (status !== 'STARTED') return 'Modules are starting';
  if (problems.length === 0) {
    if (activeWindow === 'startup-warmup') return 'Warming up';
    if (view.readiness.status === 'DOWN') return `Not ready: ${view.readiness.reason}`;
    return [view.liveness, view.readiness].find(probe => probe.status !== 'UP')?.reason ?? (view.workUnknown ? 'The report of background work cannot be read' : tally(view));
  }
  const first = problems[0];
  const what = first.isWork ? `is ${words(first.state)}` : {CRASH_LOOP_BACKOFF: 'crashed', FAILED: 'has failed', STARTING: 'is restarting', STOPPING: 'crashed'}[first.state] ?? `is ${words(conditionOf(first))}`;
  return `${first.id} ${what}${problems.length > 1 ? `, and ${problems.length - 1} more need${problems.length === 2 ? 's' : ''} a look` : ''}`;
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
  if (module.state === 'RUNNING') return [module.health.message ?? 'Its check gave no reason.', streakOf(module)].filter(Boolean).join('\n');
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
  return el('dl', {class: `problem ${toneOf(conditionOf(module))}`},
    part(module.required ? 'Required module' : 'Optional module',
      el('button', {class: 'link', 'data-key': module.id, onclick: () => select(module.id, true)}, module.id), pill(conditionOf(module))),
    part('Why', el('div', {class: 'message'}, why(module, view))),
    part('What happens next', next(module, view)));
}

function windowTile({activeWindow, activeWindowEndsAt, restartCount, startedAt}) {
  const since = startedAt ? `Started at ${timeOfDay(startedAt)}, with ${plural(restartCount, 'runtime restart')}` : 'Not started yet';
  const ends = activeWindowEndsAt ? ['Ends in ', countdown(activeWindowEndsAt)] : 'No deadline';
  return tile('Active window', activeWindow ?? 'none', activeWindow ? 'warn' : 'idle', activeWindow ? ends : since);
}

const tile = (name, value, tone, note) => el('div', {class: `tile ${tone}`}, el('h2', {}, name), el('strong', {}, value), el('p', {}, note));

const toneOfProblem = problem => problem.isWork ? WORK_TONES[problem.state] : toneOf(conditionOf(problem));

// Modules and work in one list, the gravest first.
function allProblemsOf(view) {
  const work = workProblemsOf(view).map(entry => ({...entry, isWork: true}));
  const modules = problemsOf(view).filter(module => !work.some(entry => entry.adopted && entry.id === module.id));
  const rank = problem => problem.id === view.status.lastFailure?.moduleId && view.status.status === 'FAILED' ? 0 : toneOfProblem(problem) === 'bad' ? 1 : 2;
  return [...modules, ...work].sort((a, b) => rank(a) - rank(b));
}

function overallTone(view, problems) {
  if (view.liveness.status === 'DOWN') return 'bad';
  if (view.status.status !== 'STARTED') return toneOf(view.status.status);
  if (problems.length) return toneOfProblem(problems[0]);
  if (view.workUnknown) return 'warn';
  return view.liveness.status === 'UP' && view.readiness.status === 'UP' ? 'good' : 'warn';
}

function drawSummary(view) {
  const {status} = view.status;
  const problems = allProblemsOf(view);
  const tone = overallTone(view, problems);
  const text = headline(view, problems);
  byId('summary').className = tone;
  byId('state').className = `pill ${tone === toneOf(status) ? tone : 'idle'}`;
  setText('state', `Runtime ${words(status)}`);
  setText('headline', text);
  document.title = `${text} · Engine Runtime`;

  draw('tiles', [view.liveness, view.readiness, view.status.startedAt, view.status.activeWindowEndsAt], () => [
    tile('Liveness', view.liveness.status, toneOf(view.liveness.status), view.liveness.reason),
    tile('Readiness', view.readiness.status, toneOf(view.readiness.status), view.readiness.reason),
    windowTile(view.status),
  ]);
  const shown = problems.slice(0, PROBLEMS_SHOWN);
  const said = shown.map(problem => problem.isWork ? [problem.id, problem.state, problem.message, problem.waitingAt, problem.adopted] : problem);
  draw('attention', [said, problems.length, view.warnings, view.draining, view.liveness.status, view.status.lastFailure], () => [
    ...view.draining.map(drainRow),
    ...shown.map(problem => (problem.isWork ? workProblemRow : problemRow)(problem, view)),
    problems.length > shown.length && el('p', {class: 'muted'}, `And ${problems.length - shown.length} more, below.`),
    view.warnings.length > 0 && el('details', {}, el('summary', {}, plural(view.warnings.length, 'configuration warning')), view.warnings.map(warning => el('p', {}, warning))),
  ]);
}
