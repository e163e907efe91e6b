// Unpacks what PageData packed. Every step, link and figure was decided by the tool; the scripts only show them.
const data = JSON.parse(document.getElementById('data').textContent);
const { genes, labels, levels, cells } = data;
const ARRIVED = -1, LOST = -2;
const VERDICTS = ['found', 'there', 'notFound', 'impossible'];

const states = data.states.map(([cell, pattern]) => ({ cell, pattern: pattern ?? cells[cell].pattern }));
const steps = data.steps.map(([state, flips, measure, samples, outcomes, probabilities]) => ({
  state: states[state],
  flips: flips.map(flip => [flip].flat()).map(([signed, level]) => ({ gene: signed < 0 ? ~signed : signed, on: signed >= 0, level })),
  measure,
  samples,
  outcomes: outcomes.map((outcome, i) => ({ state: states[outcome], probability: probabilities[i] })),
}));

function unpackRoute([source, verdict, ...rest]) {
  if (VERDICTS[verdict] !== 'found') return { source, verdict: VERDICTS[verdict], advice: data.advice[rest[0]] };
  const [guide, starts, chance, calculated, mean, length95, uncovered = 0, avoided = 0, without = [], others = []] = rest;
  return {
    source, verdict: 'found', guide: data.guides[guide], starts, success: data.chances[chance], calculated, mean, length: calculated ?? mean,
    length95, uncovered, avoided, without, alternatives: others.map(unpackRoute),
  };
}

const targets = data.targets.map(({ name, cell, routes }) => ({ name, cell, routes: new Map(routes.map(route => [route[0], unpackRoute(route)])) }));
const sources = [...new Set(targets.flatMap(target => [...target.routes.keys()]))].sort((a, b) => a - b);

// The steps that a route can come to, numbered in the order in which its links first name them.
function protocolOf(route) {
  const numbers = new Map(route.starts.map((row, number) => [row, number]));
  const numberOf = row => (numbers.has(row) ? numbers : numbers.set(row, numbers.size)).get(row);
  const protocol = [];
  for (const row of numbers.keys()) {
    const [step, ...links] = route.guide[row];
    protocol.push({ ...steps[step], outcomes: steps[step].outcomes.map((outcome, i) => ({ ...outcome, next: links[i] < 0 ? links[i] : numberOf(links[i]) })) });
  }
  return protocol;
}

const range = count => Array.from({ length: count }, (_, i) => i);
const sum = numbers => numbers.reduce((a, b) => a + b, 0);
const largest = numbers => numbers.reduce((a, b) => Math.max(a, b), -Infinity);
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
const whole = number => number.toLocaleString('en-US');
const count = (number, thing) => `${whole(number)} ${thing}${number === 1 ? '' : 's'}`;
// Long names often differ only at the end, so the middle goes.
const shorten = (text, most, letters = [...text]) => letters.length > most ? [...letters.slice(0, most - 8), '…', ...letters.slice(-7)].join('') : text;
const geneTitle = gene => labels[gene] ? `${genes[gene]} (${labels[gene]})` : genes[gene];
const VALUES = { 1: 'on', 0: 'off', '*': 'oscillating' };
// A pattern has one value a gene: a level, * for any, or a range such as '1 to 2'.
const varies = value => value === '*' || value.length > 1;
const oscillates = pattern => [...pattern].some(varies);
const valueIn = (pattern, gene) => levels[gene] > 1 && pattern[gene] !== '*' ? `at ${pattern[gene]}` : VALUES[pattern[gene]];
const valuesOf = (pattern, some) => some.map(gene => `${genes[gene]} ${valueIn(pattern, gene)}`).join(', ');

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return [...groups.values()];
}

// Rounds as the command line does: halves go up, and never to 0% or 100% what is not.
function percent(share) {
  if (share <= 0) return '0%';
  if (share >= 1 - 1e-12) return '100%';
  if (share < 0.0001) return '<0.01%';
  if (share > 0.9999) return '>99.99%';
  const digits = share < 0.01 || share > 0.99 ? 2 : 1;
  return (Math.round(Number((100 * share * 10 ** digits).toPrecision(15))) / 10 ** digits).toFixed(digits) + '%';
}
