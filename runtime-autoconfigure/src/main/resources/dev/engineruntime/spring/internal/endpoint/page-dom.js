// Building blocks. Text reaches the page only as text nodes and attribute values, never as markup.

const byId = id => document.getElementById(id);

function el(tag, attributes, ...children) {
  const node = tag === 'svg' || tag === 'path'
    ? document.createElementNS('http://www.w3.org/2000/svg', tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name === 'style') Object.assign(node.style, value);
    else if (name === 'onclick') node.onclick = value;
    else node.setAttribute(name, value);
  }
  node.append(...children.flat(Infinity).filter(Boolean));
  return node;
}

// The reader opens and closes a <details>, so that attribute is not ours to compare.
const outline = node => node.nodeType === Node.TEXT_NODE
  ? `#${node.data}`
  : JSON.stringify([node.nodeName, [...node.attributes].filter(({name}) => name !== 'open').map(({name, value}) => [name, value])]);

function patch(parent, wanted) {
  [...parent.childNodes].slice(wanted.length).forEach(node => node.remove());
  wanted.forEach((fresh, index) => {
    const old = parent.childNodes[index];
    if (!old) parent.append(fresh);
    else if (outline(old) !== outline(fresh)) old.replaceWith(fresh);
    else if (old.nodeType === Node.ELEMENT_NODE) {
      old.onclick = fresh.onclick;
      patch(old, [...fresh.childNodes]);
    }
  });
}

const keyOf = node => JSON.stringify([node.closest('[data-id]')?.dataset.id, node.dataset.key]);

// Replaces only the nodes that differ, and keeps the focus, so that an update takes away no click, key or selected text.
function draw(id, content) {
  const container = byId(id);
  const focused = container.contains(document.activeElement) && keyOf(document.activeElement);
  patch(container, [...el('div', {}, content).childNodes]);
  if (focused && !container.contains(document.activeElement)) {
    [...container.querySelectorAll('[data-key]')].find(node => keyOf(node) === focused)?.focus({preventScroll: true});
  }
}

// A long list is cut short, and never scrolls in a box. These are the lists that the reader has asked to see whole.
const unfolded = new Set();

function foldButton(list, count, what = '') {
  const toggle = () => {
    if (!unfolded.delete(list)) unfolded.add(list);
    drawAll();
  };
  const isOpen = unfolded.has(list);
  return count > 0 && el('button', {class: 'fold', 'data-key': `fold ${list}`, 'aria-expanded': isOpen, onclick: toggle}, isOpen ? 'Show fewer' : `Show ${count} more ${what}`.trim());
}

function setText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

function millis(isoDuration) {
  const [, hours = 0, minutes = 0, seconds = 0] = /^PT(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?$/.exec(isoDuration) ?? [];
  return hours * 3600000 + minutes * 60000 + seconds * 1000;
}

function span(ms) {
  if (ms < 1000) return `${Math.round(ms)} ms`;
  if (ms < 10000) return `${+(ms / 1000).toFixed(1)} s`;
  const seconds = Math.round(ms / 1000);
  if (seconds < 120) return `${seconds} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${+(seconds / 3600).toFixed(1)} h`;
}

const timeOfDay = instant => new Date(instant).toLocaleTimeString([], {hour12: false});
const words = constant => constant.toLowerCase().replaceAll('_', ' ');
const plural = (count, noun) => `${count} ${noun}${count === 1 ? '' : 's'}`;
const listed = parts => parts.length > 1 ? `${parts.slice(0, -1).join(', ')} and ${parts.at(-1)}` : parts.join('');
const facts = pairs => pairs.filter(([, value]) => value).flatMap(([name, value]) => [el('dt', {}, name), el('dd', {}, value)]);

// The browser's clock may be off, so countdowns run on the server's.
let serverAhead = 0;
let reportedAt = 0;
const serverNow = () => Date.now() + serverAhead;

function secondsLeft(instant) {
  const seconds = Math.max(0, Math.ceil((Date.parse(instant) - serverNow()) / 1000));
  return seconds < 120 ? `${seconds} s` : `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}

const countdown = instant => el('b', {'data-until': instant}, secondsLeft(instant));

const TONES = {
  RUNNING: 'good', COMPLETED: 'good', STARTED: 'good', UP: 'good',
  STARTING: 'busy', STOPPING: 'busy', INITIALIZING: 'busy',
  CRASH_LOOP_BACKOFF: 'warn', RECOVERING: 'warn', DEGRADED: 'warn', UNAVAILABLE: 'warn', BROKEN: 'warn',
  FAILED: 'bad', QUARANTINED: 'bad', STUCK: 'bad', DOWN: 'bad',
};
const toneOf = state => TONES[state] ?? 'idle';

// A running module is shown by its health, where that is not plain. Between two crashes it runs too, so it is only
// recovering until its streak of failures has ended.
function conditionOf(module) {
  if (module.off) return 'OFF';
  if (module.state === 'RUNNING' && module.health && module.health.status !== 'UP') return module.health.status;
  return toneOf(module.state) === 'good' && module.consecutiveFailures > 0 ? 'RECOVERING' : module.state;
}

const pill = (state, prefix = '') => el('span', {class: `pill ${toneOf(state)}`}, prefix + words(state));
const part = (name, ...content) => el('div', {}, el('dt', {}, name), el('dd', {}, ...content));
