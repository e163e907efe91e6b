// One protocol, laid out as `pbnstac plan` prints it.
const STEPS_UNFOLDED = 4, OUTCOMES_UNFOLDED = 8;

const figureOf = (value, term) => html('div', {}, html('dt', {}, term), html('dd', {}, value));
const folded = (title, ...content) => html('details', {}, html('summary', {}, title), content);

function outcomeRows(step, number, shownGenes) {
  const seen = ({ cell }) => cell === null ? 'does not come to rest' : valuesOf(cells[cell].pattern, shownGenes);
  const then = ({ next }) => next === ARRIVED ? 'done' : next !== LOST ? (next === number ? 'repeat this step' : `go to step ${next + 1}`) : step.isScheduled ? 'missed' : 'no way on is known';

  // Outcomes that look the same in the measured genes and call for the same action are one row.
  return groupBy(step.outcomes, outcome => `${seen(outcome)}\n${then(outcome)}`).map(same => {
    const names = [...new Set(same.map(({ cell }) => cells[cell]?.name).filter(Boolean))], [first] = same;
    return html('tr', {},
      html('td', { class: 'share' }, percent(sum(same.map(outcome => outcome.probability)), step.samples)),
      html('td', { class: 'cells' }, names.slice(0, 3).join(' or ') + (names.length > 3 ? ' …' : '')),
      html('td', { class: 'seen' }, seen(first)),
      html('td', { class: `next ${first.next === ARRIVED ? 'done' : first.next === LOST ? 'lost' : ''}` }, then(first)));
  });
}

function outcomeTable(step, number, shownGenes) {
  const rows = outcomeRows(step, number, shownGenes), shown = rows.length > OUTCOMES_UNFOLDED + 2 ? OUTCOMES_UNFOLDED : rows.length;
  const titles = step.isScheduled ? ['share', 'ends in', shownGenes.length > 0 ? 'markers' : '', ''] : ['chance', 'rests in', shownGenes.length > 0 ? 'you see' : '', 'then'];
  const unlisted = 1 - sum(step.outcomes.map(outcome => outcome.probability));
  return [
    html('table', {}, html('thead', {}, html('tr', {}, titles.map(title => html('th', {}, title)))), html('tbody', {}, rows.slice(0, shown))),
    shown < rows.length && folded(count(rows.length - shown, 'rarer outcome'), html('table', {}, html('tbody', {}, rows.slice(shown)))),
    step.isScheduled && unlisted > 1e-9 && html('p', { class: 'note' }, `The other ${percent(unlisted, step.samples)} end in rarer cell types, which are not listed.`),
  ];
}

function actionOf(step) {
  const flips = step.flips.map(({ gene, on, level }) => html('span', { class: `flip ${on ? 'on' : 'off'}` },
    html('b', {}, `${genes[gene]} ${levels[gene] > 1 ? `${kind === 'instant' ? 'to' : 'at'} ${level}` : on ? 'on' : 'off'}`), labels[gene] && html('small', {}, ` (${labels[gene]})`)));
  const duration = { temporary: 'until the cell has settled, then release', permanent: 'for good' }[kind];
  return html('p', { class: 'action' }, kind === 'instant' ? 'Switch ' : 'Hold ', flips, duration && html('span', { class: 'duration' }, duration));
}

function stepCard(step, number) {
  const cell = cells[step.cell];
  const moment = step.phase === null ? '' : step.phase === '' ? ', at any moment of the oscillation' : `, at a moment with ${step.phase} (wait for it)`;
  const alwaysVaries = gene => step.outcomes.every(outcome => outcome.cell === null || varies(cells[outcome.cell].pattern[gene]));
  const watching = `No single measurement tells ${step.measure.length === 0 ? 'these outcomes' : 'all of these'} apart. Follow ${step.watch.map(geneTitle).join(', ')} `
    + (step.watch.some(alwaysVaries) ? 'in single cells: the outcomes differ in the values that these take together, which attractors --json lists.' : 'over time: the outcomes differ in which of these oscillate.');
  return html('div', { class: 'step' },
    html('h3', {}, `Step ${number + 1}`, html('span', {}, (cell ? `, in ${cell.name}` : '') + moment)),
    actionOf(step),
    html('p', {}, 'Let the cell settle', step.measure.length > 0 && [', then measure ', html('b', { class: 'measure' }, step.measure.map(geneTitle).join(', '))], '.'),
    step.watch.length > 0 && html('p', { class: 'watch' }, watching),
    outcomeTable(step, number, [...new Set([...step.measure, ...step.watch.filter(gene => !alwaysVaries(gene))])]));
}

// Every cell gets every step, so only the last one has outcomes to show.
const scheduleCard = (step, number, all) => html('div', { class: 'step' },
  html('h3', {}, `Step ${number + 1}`), actionOf(step),
  number < all.length - 1 ? html('p', {}, 'Let the cells settle; there is nothing to measure.') : outcomeTable(step, number, data.markers));

function provenance(route, protocol) {
  const { success } = route, samples = protocol.map(step => step.samples).filter(Boolean);
  const lengths = route.mean === null ? '; none succeeded' : route.isSchedule ? '' : `; those that succeeded took ${route.mean.toFixed(2)} interventions on average, and 95% of them at most ${route.length95}`;
  const givesUp = !route.isSchedule && 1 - success.estimate - route.uncovered - route.avoided > 0.5 / success.runs;
  return [
    route.isGuaranteed ? 'It is proved that no order of updates makes this fail.' : `The chance of success is measured in ${whole(success.runs)} fresh simulated runs${lengths}.`,
    givesUp && `Give up after ${count(data.maxSteps, 'intervention')}: the chance counts that as a failure.`,
    route.lowerBound > 0 && (protocol.length > 1 || !route.isSchedule) && `This is the ${route.isShortest ? 'shortest' : 'best found'}: it is proved that no protocol takes fewer than ${route.lowerBound}.`,
    !data.isQuestion && success.runs < 1000 && 'The command below measures it more closely.',
    route.calculated !== null && 'The length above is calculated from the steps’ probabilities.',
    protocol.some(step => step.outcomes.length > 1) && (samples.length === 0 ? 'The outcome probabilities are exact.' : `The outcome probabilities are estimates, from at least ${whole(Math.min(...samples))} runs a step.`),
    !data.isQuestion && protocol.some(step => step.phase) && 'The command below searches again, and may find a protocol that waits for no phase.',
  ].filter(Boolean).join(' ');
}

function routeView(route) {
  const protocol = protocolOf(route), cards = protocol.map(route.isSchedule ? scheduleCard : stepCard), { success } = route;
  const estimated = data.isQuestion ? [] : [...new Set(protocol.flatMap(step => [step, ...step.outcomes]).map(({ cell }) => cells[cell]).filter(cell => cell?.isEstimated))];
  return [
    html('dl', { class: 'figures' },
      route.isGuaranteed ? figureOf('Guaranteed', 'proved, not sampled') : figureOf(chanceOf(route), `${route.isSchedule ? 'of the cells arrive' : 'success'} (95% interval ${interval(success)})`),
      route.length !== null && !route.isSchedule && figureOf(route.length.toFixed(2), 'interventions on average')),
    route.uncovered > 0 && html('p', { class: 'warning' }, `In ${percent(route.uncovered, success.runs)} of the runs the cell ended where this protocol has no step.`),
    route.avoided > 0 && html('p', { class: 'warning' }, `In ${percent(route.avoided, success.runs)} of the runs the cell rested in a type that was to be avoided.`),
    route.caveats.map(caveat => html('p', { class: 'warning' }, caveat)),
    estimated.length > 0 && html('p', { class: 'warning' }, `This rests on oscillations that are estimated, not proved: ${estimated.map(cell => cell.name).join(', ')}.`),
    cards.slice(0, STEPS_UNFOLDED),
    cards.length > STEPS_UNFOLDED && folded(count(cards.length - STEPS_UNFOLDED, 'more step'), cards.slice(STEPS_UNFOLDED)),
    html('p', { class: 'note' }, provenance(route, protocol)),
  ];
}

function showProtocol(source, target) {
  const route = target.routes.get(source), from = cells[source];
  const parts = !route || route.verdict === 'there' ? [html('p', {}, from.isStart ? 'The cells arrive if they are left alone.' : 'The cell is there already.')] : [
    route.verdict === 'found' ? routeView(route) : html('p', { class: 'warning' }, route.advice),
    route.alternatives?.map((other, i) => html('details', { class: 'alternative' },
      html('summary', {}, `Alternative ${i + 1}, without ${other.without.map(gene => genes[gene]).join(', ')}`), routeView(other))),
    data.folder !== null && html('pre', {}, `pbnstac plan ${data.folder} --from ${from.selector}${data.isQuestion ? '' : ` --to ${target.name}`}`),
  ];
  $('#protocol').replaceChildren(...parts.flat(Infinity).filter(Boolean));
}
