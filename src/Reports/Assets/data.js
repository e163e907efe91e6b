// Unpacks what PageData packed. Every step, link and figure was decided by the tool; the scripts only show them.
const { genes, labels, levels, cells } = data;
const ARRIVED = -1, LOST = -2;
const VERDICTS = ['found', 'there', 'notFound', 'impossible'];
const kind = ['instant', 'temporary', 'permanent'][data.kind];

const steps = data.steps.map(([cell, flips, measure, samples, outcomes, probabilities, phase = null, watch = []]) => ({
  cell,
  flips: flips.map(flip => [flip].flat()).map(([signed, level]) => ({ gene: signed < 0 ? ~signed : signed, on: signed >= 0, level })),
  measure,
  samples,
  phase,
  watch,
  outcomes: outcomes.map((end, i) => ({ cell: end, probability: probabilities[i] })),
}));

function unpackRoute([source, verdict, ...rest]) {
  if (VERDICTS[verdict] !== 'found') return { source, verdict: VERDICTS[verdict], advice: data.texts[rest[0]] };
  const [guide, start, chance, calculated, mean, length95, uncovered = 0, avoided = 0, judged = { caveats: [], alternatives: [] }] = rest;
  return {
    source, verdict: 'found', guide: data.guides[guide], start, success: data.chances[chance], calculated, mean, length: calculated ?? mean,
    length95, uncovered, avoided, ...judged, caveats: judged.caveats.map(text => data.texts[text]), alternatives: judged.alternatives.map(unpackRoute),
  };
}

const targets = data.targets.map(({ name, cell, routes }) => ({ name, cell, routes: new Map(routes.map(route => [route[0], unpackRoute(route)])) }));
const sources = [...new Set(targets.flatMap(target => [...target.routes.keys()]))].sort((a, b) => a - b);

// The steps that a route can come to, numbered in the order in which its links first name them.
function protocolOf(route) {
  const numbers = new Map([[route.start, 0]]);
  const numberOf = row => (numbers.has(row) ? numbers : numbers.set(row, numbers.size)).get(row);
  const protocol = [];
  for (const row of numbers.keys()) {
    const [step, ...links] = route.guide[row];
    protocol.push({ ...steps[step], isScheduled: route.isSchedule, outcomes: steps[step].outcomes.map((outcome, i) => ({ ...outcome, next: links[i] < 0 ? links[i] : numberOf(links[i]) })) });
  }
  return protocol;
}

const geneTitle = gene => labels[gene] ? `${genes[gene]} (${labels[gene]})` : genes[gene];
const VALUES = { 1: 'on', 0: 'off', '*': 'oscillating', '?': 'left open' };
// A pattern has one value a gene: a level, * where it oscillates, ? where it is left open, or a range such as '1 to 2'.
const varies = value => value === '*' || value.length > 1;
const oscillates = pattern => [...pattern].some(varies);
const valueIn = (pattern, gene) => levels[gene] > 1 && !'*?'.includes(pattern[gene]) ? `at ${pattern[gene]}` : VALUES[pattern[gene]];
const valuesOf = (pattern, some) => some.map(gene => `${genes[gene]} ${valueIn(pattern, gene)}`).join(', ');
const chanceOf = route => route.isGuaranteed ? 'guaranteed' : percent(route.success.estimate, route.success.runs);

// The listing does not record its random starts, so a basin gets the digits that this many would support.
const STARTS_ASSUMED = 2000;
const basinOf = cell => percent(cell.basin, STARTS_ASSUMED);
const cellTip = cell => `${cell.name}: ${cell.kind}${cell.basin > 0 ? `, basin ${basinOf(cell)}` : ''}${cell.isTarget ? ', a target' : ''}${cell.isAvoided ? ', avoided' : ''}`;
