// What both pages use: the data, counting and rounding, and the frame of the page.
/* exported data, range, sum, largest, clamp, whole, count, shorten, groupBy, percent, interval, finishPage */
/* global html */
const data = JSON.parse(document.getElementById('data').textContent);

const range = length => Array.from({ length }, (_, i) => i);
const sum = numbers => numbers.reduce((a, b) => a + b, 0);
const largest = numbers => numbers.reduce((a, b) => Math.max(a, b), -Infinity);
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
const whole = number => number.toLocaleString('en-US');
const count = (number, thing) => `${whole(number)} ${thing}${number === 1 ? '' : 's'}`;

// Long names often differ only at the end, so the middle goes.
function shorten(text, most) {
  const letters = [...text];
  return letters.length > most ? [...letters.slice(0, most - 8), '…', ...letters.slice(-7)].join('') : text;
}

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return [...groups.values()];
}

// The rounding is that of Words.cs: no more digits than the runs support, and never 0% or 100% for what is not.
const UNITS = [1, 0.1, 0.01];
const roundToEven = value => value % 1 === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);
const roundHalfUp = value => Math.round(Number(value.toPrecision(15)));

function decimalsOf(share, runs) {
  const error = 100 * Math.max(Math.sqrt(Math.max(0, share * (1 - share)) / runs), 1 / runs);
  return clamp(Math.ceil(-Math.log10(2 * error)), 0, UNITS.length - 1);
}

function rounded(share, decimals, round) {
  if (share <= 0) return '0%';
  if (share >= 1 - 1e-12) return '100%';
  const unit = UNITS[decimals], shown = unit * round(100 * share / unit);
  const text = value => `${value.toFixed(decimals)}%`;
  if (shown < unit / 2) return `<${text(unit)}`;
  return shown > 100 - unit / 2 ? `>${text(100 - unit)}` : text(shown);
}

// Without runs, the share is exact.
function percent(share, runs) {
  if (runs) return rounded(share, decimalsOf(share, runs), roundToEven);
  if (share < 0.0001) return rounded(share, 2, Math.floor);
  if (share > 0.9999) return rounded(share, 2, Math.ceil);
  return rounded(share, share < 0.01 || share > 0.99 ? 2 : 1, roundHalfUp);
}

function interval({ estimate, low, high, runs }) {
  const decimals = decimalsOf(estimate, runs);
  return `${rounded(low, decimals, Math.floor)} to ${rounded(high, decimals, Math.ceil)}`;
}

// Call it once the sections are in their order, and those with nothing to show are hidden.
function finishPage() {
  const sections = [...document.querySelectorAll('main > section:not([hidden])')];
  document.querySelector('nav').append(...sections.map(section => html('a', { href: `#${section.id}` }, section.dataset.nav)));
  document.querySelector('#repeat details').hidden = !document.querySelector('.settings div');

  // Paper cannot be unfolded.
  let unfolded = [];
  addEventListener('beforeprint', () => {
    unfolded = [...document.querySelectorAll('details:not([open])')];
    for (const details of unfolded) details.open = true;
  });
  addEventListener('afterprint', () => {
    for (const details of unfolded) details.open = false;
  });
}
