// The dependency graph, and the panel of the selected module.

const NODES_SHOWN = 32;
const NODE = {width: 176, leastWidth: 124, height: 48, gapX: 52, gapY: 10, perColumn: 8};

// With many modules, those that need a look come first, and the filter reaches the rest.
function chooseModules(view, filter, limit) {
  const wanted = filter.trim().toLowerCase();
  const matching = view.modules.filter(module => `${module.id} ${nameOfId(module.id, view)} ${words(conditionOf(module))}`.toLowerCase().includes(wanted));
  const rank = module => (module.id === selected ? 100 : 0) + urgency(module) * 2 + (module.lastFailure ? 1 : 0);
  const chosen = new Set([...matching].sort((a, b) => rank(b) - rank(a)).slice(0, limit));
  return {matching: matching.length, shown: matching.filter(module => chosen.has(module))};
}

// Modules come in declared order, so a module's dependencies have their depth before it needs them.
function layOut(modules) {
  const byRole = new Map();
  const levels = [];
  const nodes = modules.map(module => {
    const needs = module.dependencies.flatMap(id => byRole.get(id) ?? []);
    const node = {module, needs, depth: Math.max(-1, ...needs.map(need => need.depth)) + 1};
    const role = module.role ?? module.id;
    byRole.set(role, [...byRole.get(role) ?? [], node]);
    (levels[node.depth] ??= []).push(node);
    return node;
  });
  const needed = new Set(nodes.flatMap(node => node.needs));
  const rows = Math.min(NODE.perColumn, Math.max(3, Math.ceil(nodes.length / 3)));
  let column = 0;
  for (const level of levels) {
    // Those with dependents go last, into the column next to them, so that no edge runs behind a node.
    const columns = Math.ceil(level.length / rows);
    const feeds = level.some(node => needed.has(node));
    const urgent = node => columns > 1 ? urgency(node.module) : 0;
    level.sort((a, b) => needed.has(b) - needed.has(a) || urgent(b) - urgent(a)).forEach((node, index) => {
      const wrap = Math.floor(index / rows);
      node.column = column + (feeds ? columns - 1 - wrap : wrap);
      node.row = index % rows;
    });
    column += columns;
  }
  return nodes.sort((a, b) => a.column - b.column || a.row - b.row);
}

// Nodes shrink to fit the room. Where that is not enough, they fill it row by row, and have no arrows.
function fit(nodes, room) {
  const gap = nodes.some(node => node.needs.length) ? NODE.gapX : NODE.gapY;
  const widthFor = (columns, between) => Math.min(NODE.width, Math.floor((room + between) / columns) - between);
  const put = (node, column, row, width, between) => Object.assign(node, {width, x: column * (width + between), y: row * (NODE.height + NODE.gapY)});
  const width = widthFor(Math.max(0, ...nodes.map(node => node.column)) + 1, gap);
  if (width >= NODE.leastWidth) return nodes.map(node => put(node, node.column, node.row, width, gap));
  const perRow = Math.max(1, Math.floor((room + NODE.gapY) / (NODE.leastWidth + NODE.gapY)));
  return nodes.map((node, index) => put({...node, needs: []}, index % perRow, Math.floor(index / perRow), widthFor(perRow, NODE.gapY), NODE.gapY));
}

function edge(from, to) {
  const [x1, y1, x2, y2] = [from.x + from.width, from.y + NODE.height / 2, to.x, to.y + NODE.height / 2];
  const bend = NODE.gapX / 2;
  const near = from.module.id === selected || to.module.id === selected;
  return el('path', {class: near ? 'near' : '', d: `M${x1} ${y1} C${x1 + bend} ${y1} ${x2 - bend} ${y2} ${x2} ${y2} m-6 -4 l6 4 l-6 4`});
}

function nodeButton({module, x, y, width}, view) {
  return el('button', {
    class: `node ${toneOf(conditionOf(module))}`, title: module.id, 'data-key': module.id, 'aria-pressed': module.id === selected,
    tabindex: module.id === selected ? 0 : -1, style: {left: `${x}px`, top: `${y}px`, width: `${width}px`}, onclick: () => select(module.id),
  }, el('b', {}, nameOfId(module.id, view)), el('small', {}, words(conditionOf(module)) + (module.required ? '' : ' · optional')));
}

function drawGraph(view, filter) {
  const {matching, shown} = chooseModules(view, filter, NODES_SHOWN);
  const counts = new Map();
  view.modules.forEach(module => counts.set(conditionOf(module), (counts.get(conditionOf(module)) ?? 0) + 1));
  const nodes = fit(layOut(shown), byId('graph').clientWidth);
  const size = {width: Math.max(0, ...nodes.map(node => node.x + node.width)), height: Math.max(0, ...nodes.map(node => node.y + NODE.height))};
  const edges = nodes.flatMap(node => node.needs.map(need => edge(need, node)));
  const buttons = nodes.map(node => nodeButton(node, view));
  if (buttons.length && !shown.some(module => module.id === selected)) buttons[0].tabIndex = 0;
  draw('counts', [...counts].map(([state, count]) => pill(state, `${count} `)));
  draw('graph', el('div', {class: 'canvas', style: {height: `${size.height}px`}}, el('svg', {...size, 'aria-hidden': true}, edges), buttons));
  setText('graph-note', shown.length < view.modules.length
    ? `Showing ${shown.length} of ${view.modules.length} modules${matching > shown.length ? ', those that need a look first. Filter to find others' : ''}.`
    : `${edges.length ? 'An arrow points to what starts later. ' : ''}The arrow keys move between modules.`);
}

function moveInGraph(event) {
  const step = {ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1}[event.key];
  const nodes = [...byId('graph').querySelectorAll('.node')];
  const target = step && nodes[nodes.indexOf(document.activeElement) + step];
  if (target) {
    event.preventDefault();
    target.focus();
    select(target.dataset.key);
  }
}

function commandsFor(module) {
  if (module.state === 'QUARANTINED') return ['reset'];
  if (module.state === 'RUNNING' || module.state === 'STARTING') return ['restart', 'stop', 'quarantine'];
  return module.state === 'STUCK' ? [] : ['start', 'stop', 'quarantine', 'reset'];
}

function detailOf(module, view) {
  const triggers = view.work.some(entry => entry.id === module.id && entry.canTrigger) ? ['trigger'] : [];
  const {restart, strategy, maxRestarts, backoff, runTimeout} = module.settings;
  const failure = module.lastFailure;
  const name = nameOfId(module.id, view);
  return el('div', {'data-id': module.id},
    el('div', {class: 'title'}, el('h2', {}, name), pill(conditionOf(module))),
    el('dl', {}, facts([
      ['Id', name !== module.id && module.id],
      ['Version', module.version],
      ['Depends on', module.dependencies.join(', ')],
      ['Group', module.group],
      ['Restart policy', `${words(restart)}${maxRestarts > 0 ? `, at most ${maxRestarts} in a row` : ''}`],
      ['Strategy', words(strategy)],
      ['Backoff', `${span(millis(backoff.initial))} to ${span(millis(backoff.max))}`],
      ['Run timeout', runTimeout && span(millis(runTimeout))],
      ['Restarts', `${module.restartCount}, with ${plural(module.consecutiveFailures, 'failure')} in a row`],
      ['Check', module.health && `${words(module.health.status)}${module.health.message ? `: ${module.health.message}` : ''}`],
      ['Last failure', failure && `${timeOfDay(failure.occurredAt)}, ${failure.kind} in phase ${failure.phase}`],
      ['Cause', failure && el('div', {class: 'message'}, failureText(failure))],
    ])),
    view.commandsEnabled && el('div', {class: 'commands'}, [...commandsFor(module), ...triggers].map(action => commandButton(action, module.id))));
}

function drawDetail(view) {
  const module = view.modules.find(candidate => candidate.id === selected);
  draw('detail', module ? detailOf(module, view) : el('p', {class: 'muted'}, 'Select a module to see its details.'));
}
