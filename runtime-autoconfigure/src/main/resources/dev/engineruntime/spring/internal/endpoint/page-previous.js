// How earlier processes ended. The last one is shown, and the rest is folded away.

const ENDS = {
  'stopped': ['idle', 'stopped'],
  'failed': ['bad', 'failed'],
  'killed-while-stopping': ['warn', 'was killed while stopping'],
  'crashed': ['bad', 'crashed'],
  'killed': ['bad', 'was killed'],
};

function previousRun(run, name) {
  const [tone, what] = ENDS[run.end] ?? ['warn', 'ended'];
  const seen = new Date(run.lastSeenAt).toLocaleString([], {hour12: false});
  const lasted = span(Math.max(0, Date.parse(run.lastSeenAt) - Date.parse(run.startedAt)));
  const events = run.timeline.map(eventRow).reverse();
  return [
    el('dl', {class: `problem ${tone}`},
      part(`Last seen ${seen}`, el('b', {}, `${name} ${what}`), el('div', {class: 'muted'}, `It had run for ${lasted}`)),
      part('What is known', run.message),
      run.lastFailure && part('Last failure', run.lastFailure.moduleId && el('b', {}, run.lastFailure.moduleId), el('div', {class: 'message'}, failureText(run.lastFailure)))),
    events.length > 0 && el('details', {}, el('summary', {}, `Its last ${plural(events.length, 'event')}`), el('ol', {class: 'events'}, events)),
  ];
}

function drawPrevious(runs) {
  byId('previous').hidden = runs.length === 0;
  draw('previous', runs.length > 0 && [
    ...previousRun(runs[0], 'The previous process'),
    runs.length > 1 && el('details', {}, el('summary', {}, `${plural(runs.length - 1, 'run')} before that`), runs.slice(1).flatMap(run => previousRun(run, 'An earlier process'))),
  ]);
}
