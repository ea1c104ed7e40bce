// Work in trouble: why, at which line, what happens next, and the setting that cures it.

const HUNG_AFTER = 'engine.last-resort.hung-after: 1h';
const DEAD_AFTER = 'engine.last-resort.dead-after: 5m';
const WAITING_FOR = {socket: 'Waiting for a socket', lock: 'Waiting for a lock', future: 'Waiting for a future', connection: 'Waiting for a pooled connection', computation: 'Computing'};

const moduleOf = (entry, view) => entry.adopted ? view.modules.find(module => module.id === entry.id) : undefined;

// A module that runs and is only degraded by its work's state has less to tell than the work itself.
function workProblemsOf(view) {
  if (view.status.status === 'STOPPING') return [];
  return view.work.filter(entry => isTroubled(entry) && [undefined, 'RUNNING'].includes(moduleOf(entry, view)?.state));
}

// From a frame such as shop.Reports.sales(Reports.java:14). Code that was compiled without lines has only its method.
const lineOf = frame => /\(([^()]+:\d+)\)$/.exec(frame)?.[1] ?? methodOf(frame);
const methodOf = frame => frame.replace(/\([^()]*\)$/, '');

function splitMessage({message}) {
  const [, why = message, thrownAt] = /^(.*)\. It was thrown at (\S+\([^()]*\))$/s.exec(message ?? '') ?? [];
  return {why, thrownAt};
}

function workHeadline(entry) {
  const frame = entry.waitingAt ?? splitMessage(entry).thrownAt;
  const threads = (entry.waits ?? []).reduce((sum, wait) => sum + wait.threads, 0);
  const at = frame && !(entry.waits?.length > 1) ? ` at ${lineOf(frame)}` : '';
  if (threads > 0) return threads === 1 ? `A thread hangs${at}` : `${threads} threads hang${at}`;
  if (entry.kind === 'thread' && entry.state === 'SLOW') return `${nameOf(entry)} hangs${at}`;
  if (entry.kind === 'deadlocks') return `Threads are deadlocked${at}`;
  if (entry.kind === 'threads' && entry.state === 'DEGRADED') return 'There are too many threads';
  return `${nameOf(entry)} is ${words(entry.state)}${at}`;
}

const place = (frame, note) => el('div', {class: 'place'},
  frame && el('b', {class: 'line'}, lineOf(frame)), frame && el('div', {class: 'frame'}, methodOf(frame)), note && el('div', {}, note));

function placesOf(entry) {
  const {thrownAt} = splitMessage(entry);
  if (entry.waits?.length) {
    return entry.waits.map(wait => place(wait.waitingAt,
      `${WAITING_FOR[wait.waitingFor] ?? 'Waiting'}: ${plural(wait.threads, 'thread')}, since ${timeOfDay(wait.since)}`));
  }
  const waiting = WAITING_FOR[entry.waitingFor];
  const note = waiting && !entry.message?.includes(waiting.toLowerCase()) && waiting;
  if (entry.waitingAt || note) return [place(entry.waitingAt, note)];
  return thrownAt ? [place(thrownAt, 'The exception was thrown here')] : [];
}

// With hidden messages there may be nothing to say, and the notice below the rows explains that once.
const whyPart = (places, why) => places.length || why
  ? part(places.length ? 'Where and why' : 'Why', places, why && el('div', {class: 'message'}, why))
  : el('div', {});

const setting = (...lines) => el('code', {class: 'yaml'}, lines.join('\n'));

function moduleSetting({id}, name, value) {
  return /^[\w-]+$/.test(id) ? `engine.modules.${id}.${name}: ${value}` : `${JSON.stringify(`engine.modules[${id}].${name}`)}: ${value}`;
}

function lastResortNotice({lastResortAt}, view) {
  if (Date.parse(lastResortAt) > serverNow()) return ['Unless it recovers, the last resort asks for a new process in ', countdown(lastResortAt), '.'];
  return ['The last resort asks for a new process now.', view.liveness.status === 'DOWN'
    && el('div', {class: 'aside'}, 'Liveness is down. Where nothing such as Kubernetes acts on that, set', setting('engine.last-resort.action: exit'))];
}

function slowAdvice(entry, module) {
  const replace = ['To have the process replaced when a call hangs, set', setting(HUNG_AFTER)];
  const limit = module?.settings.runTimeout;
  if (limit) return {next: `It is interrupted and restarted once the run has lasted ${span(millis(limit))}.`};
  if (!('runs' in entry)) {
    const ignore = entry.waitingAt ? setting(`engine.watch.ignore: ${methodOf(entry.waitingAt)}`) : 'Add its method to engine.watch.ignore.';
    return {cure: [...replace, el('details', {class: 'aside'}, el('summary', {}, 'If this wait is meant to be endless'), ignore)]};
  }
  if (!module && !entry.adoptWith) return {cure: replace};
  return {cure: [
    'To have a long run interrupted and restarted, set',
    setting(...module ? [] : [moduleSetting(entry, 'adopt', true)], moduleSetting(entry, 'run-timeout', '10m')),
    entry.waitingFor === 'socket' && el('div', {class: 'aside'}, 'Most socket reads ignore an interrupt. For those, have the process replaced with', setting(HUNG_AFTER)),
  ]};
}

// Either what will happen by itself, or the cure where nothing will.
function workAdvice(entry, view) {
  const module = moduleOf(entry, view);
  if (entry.lastResortAt) return {next: lastResortNotice(entry, view)};
  if (entry.state === 'SLOW') return slowAdvice(entry, module);
  if (entry.state === 'DEAD') {
    if (module) return {next: 'Its module fails.'};
    return {cure: entry.adoptWith && entry.kind !== 'deadlocks'
      ? ['To have the engine restart it, set', setting(moduleSetting(entry, 'adopt', true))]
      : ['The engine cannot restart it. To have the process replaced, set', setting(DEAD_AFTER)]};
  }
  if (entry.state === 'FAILING') return {next: 'It goes on trying. A restart would not help.'};
  if (entry.blockedBy) return {next: `It runs once ${nameOfId(entry.blockedBy, view)} lets go of the thread.`};
  if (entry.kind === 'connections') return {next: 'The threads go on once a connection is free.'};
  return {next: entry.state === 'LATE' || entry.kind === 'executor' ? 'It goes on once a thread is free.' : 'It is read again in a moment.'};
}

function workProblemRow(entry, view) {
  const blocked = view.work.filter(other => other.blockedBy === entry.id).map(nameOf);
  const named = blocked.slice(0, 3).join(', ') + (blocked.length > 3 ? ` and ${blocked.length - 3} more` : '');
  const why = [splitMessage(entry).why, named && `It holds up ${named}`].filter(Boolean).join('\n');
  const places = placesOf(entry);
  const {next, cure} = workAdvice(entry, view);
  return el('dl', {class: `problem ${WORK_TONES[entry.state]}`, 'data-id': entry.id},
    part(`${entry.adopted ? 'Adopted' : 'Watched'} work`, el('b', {title: entry.id}, nameOf(entry)),
      el('div', {}, workPill(entry.state), el('small', {class: 'muted'}, el('span', {class: 'kind'}, entry.kind), ` · since ${timeOfDay(entry.since)}`))),
    whyPart(places, why),
    cure ? part('The cure', cure) : part('What happens next', next));
}
