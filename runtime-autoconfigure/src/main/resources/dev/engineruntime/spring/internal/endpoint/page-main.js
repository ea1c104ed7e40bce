// Fetches the reports, keeps the page current, and sends commands. Paths are relative, so any base path works.

const REFRESH_MILLIS = 1000;

let view = null;
let selected = null;
let pinned = false;
let lastAnswer = null;
let requests = 0;

// The reports put this sentence in the place of each message that the reader may not see, or at the end of an event.
const HIDDEN = /(?:^|\. )Hidden(?::| by) [\w ,]*engine\.web\.show-messages=(true|false)$/;

async function report(name, onHidden) {
  const response = await fetch(name, {headers: {Accept: 'application/json'}, cache: 'no-store', signal: AbortSignal.timeout(5000)});
  if (response.redirected || response.status === 401 || response.status === 403) throw new Error('You are no longer signed in. Reload the page.');
  if (!response.ok) throw new Error(`The application answers with status ${response.status}.`);
  return JSON.parse(await response.text(), (key, value) => {
    const found = ['message', 'description', 'waitingAt'].includes(key) && HIDDEN.exec(value);
    if (!found) return value;
    onHidden(found[1] === 'true' ? 'by default' : 'by setting');
    return value.slice(0, found.index) || undefined;
  });
}

async function refresh() {
  const request = ++requests;
  let hidden = null;
  const read = name => report(name, how => hidden = how);
  try {
    // A security rule or a route of the application's may keep this one report from the page.
    const workOrNothing = read('work').then(answer => answer.work, () => undefined);
    const [story, diagnostics, work] = await Promise.all([read('runtime-story'), read('diagnostics?groups=true'), workOrNothing]);
    if (request !== requests) return;
    const details = new Map(diagnostics.modules.map(module => [module.id, module]));
    const modules = story.status.modules.filter(module => details.has(module.id)).map(module => ({...details.get(module.id), ...module}));
    view = {...diagnostics, status: story.status, events: story.timeline, modules, work: work ?? [], workUnknown: !work, hidden};
    drawPrevious(story.previousRuns);
    reportedAt = Date.parse(story.generatedAt);
    serverAhead = reportedAt - Date.now();
    lastAnswer = new Date();
    showGone(null);
  } catch (error) {
    showGone(error.name === 'Error' ? error.message : 'The application is not answering.');
    return;
  }
  drawAll();
}

function showGone(problem) {
  byId('gone').hidden = !problem;
  document.body.classList.toggle('stale', Boolean(problem));
  if (problem) {
    setText('gone', `${problem}${lastAnswer ? ` What you see is from ${timeOfDay(lastAnswer)}.` : ''} Still trying.`);
    document.title = 'No answer · Engine Runtime';
  }
}

function drawAll() {
  if (!view) return;
  if (!pinned) selected = (problemsOf(view)[0] ?? view.modules.find(module => module.id === selected) ?? view.modules[0])?.id;
  const filter = byId('filter').value;
  const actions = view.status.status === 'STOPPED' ? ['start'] : ['restart', 'stop'];
  document.body.classList.toggle('no-modules', view.modules.length === 0);
  draw('runtime-commands', view.commandsEnabled
    ? actions.map(action => commandButton(action, null))
    : el('span', {class: 'muted'}, 'Read-only'));
  drawSummary(view);
  drawWork(view);
  drawGraph(view, filter);
  drawDetail(view);
  drawTimeline(view, filter, Number(byId('range').value));
  drawWaterfall(view);
  drawEvents(view);
}

function select(id, moveFocus) {
  selected = id;
  pinned = true;
  drawAll();
  if (moveFocus) byId('detail').focus();
}

function commandButton(action, id) {
  const verb = action[0].toUpperCase() + action.slice(1);
  const subject = id === null ? 'the runtime' : nameOfId(id, view);
  const ask = () => {
    const dialog = byId('confirm');
    pinned ||= id !== null;
    setText('confirm-title', `${verb} ${subject}?`);
    setText('go', verb);
    byId('reason').value = '';
    dialog.returnValue = '';
    dialog.onclose = () => dialog.returnValue === 'go' && send(action, id, `${verb} ${subject}`);
    dialog.showModal();
  };
  return el('button', {'data-key': action, onclick: ask}, id === null ? `${verb} runtime` : verb);
}

async function post(path, body) {
  // Fetched for each command, because signing in again replaces the token.
  const {headers} = await fetch('ui', {cache: 'no-store'});
  const name = headers.get('X-Engine-Csrf-Header');
  const cookie = /(?:^|; )XSRF-TOKEN=([^;]+)/.exec(document.cookie);
  const fromCookie = cookie && decodeURIComponent(cookie[1]);
  // A proxy such as Spring Boot Admin has a token of its own, in that cookie.
  const attempt = token => fetch(path, {method: 'POST', body, headers: {
    'Content-Type': 'application/json', ...cookie && {'X-XSRF-TOKEN': fromCookie}, ...name && {[name]: token},
  }});
  const response = await attempt(headers.get('X-Engine-Csrf-Token'));
  // Spring Security's set-up for single-page applications wants the cookie's value instead.
  return [401, 403].includes(response.status) && name && cookie ? attempt(fromCookie) : response;
}

async function send(action, id, label) {
  const path = id === null ? action : `modules/${encodeURIComponent(id)}/${action}`;
  const reason = byId('reason').value.trim();
  let outcome;
  setText('toast', `${label}…`);
  try {
    const response = await post(path, JSON.stringify(reason ? {reason} : {}));
    const answer = await response.json().catch(() => ({}));
    const failed = answer.status === 'FAILED' || answer.modules?.some(module => module.id === id && module.state !== 'QUARANTINED' && urgency(module) > 3);
    outcome = response.ok && !response.redirected ? `${label}: ${failed ? 'carried out, but not all is well' : 'done'}.` : `${label} was refused. ${answer.message ?? `The status was ${response.status}.`}`;
  } catch {
    outcome = `${label}: no answer. It may or may not have been carried out.`;
  }
  setText('toast', outcome);
  setTimeout(() => byId('toast').textContent === outcome && setText('toast', ''), 8000);
  await refresh();
}

async function keepCurrent() {
  const began = performance.now();
  try {
    if (!document.hidden || !view) await refresh();
  } finally {
    // A large or struggling application is asked less often.
    setTimeout(keepCurrent, Math.min(5 * REFRESH_MILLIS, REFRESH_MILLIS + 4 * (performance.now() - began)));
  }
}

// Behind Spring Boot Admin's proxy, the address is Admin's.
const proxied = /\/instances\/([^/]+)\/actuator\//.exec(location.pathname);
setText('host', proxied ? `instance ${proxied[1]}, through ${location.host}` : location.host);
byId('filter').oninput = drawAll;
byId('work-filter').oninput = drawAll;
byId('range').onchange = drawAll;
byId('graph').onkeydown = moveInGraph;
window.onresize = drawAll;
document.onkeydown = event => {
  if (event.key === '/' && event.target.tagName !== 'INPUT') {
    event.preventDefault();
    byId(view?.modules.length === 0 ? 'work-filter' : 'filter').focus();
  }
};
setInterval(() => {
  if (byId('gone').hidden) document.querySelectorAll('[data-until]').forEach(node => node.replaceChildren(secondsLeft(node.dataset.until)));
}, 250);
keepCurrent();
