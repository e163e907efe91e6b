// One protocol, laid out as `pbnstac plan` prints it.
const STEPS_UNFOLDED = 4, OUTCOMES_UNFOLDED = 8;

const figureOf = (value, term) => html('div', {}, html('dt', {}, term), html('dd', {}, value));
const folded = (title, ...content) => html('details', {}, html('summary', {}, title), content);

function outcomeRows(step, number) {
  const seen = ({ state }) => state.cell === null && [...state.pattern].every(value => value === '*') ? 'does not come to rest' : valuesOf(state.pattern, step.measure);
  const then = ({ next }) => next === ARRIVED ? 'done' : next === LOST ? 'no way on is known' : next === number ? 'repeat this step' : `go to step ${next + 1}`;

  // Outcomes that look the same in the measured genes and call for the same action are one row.
  return groupBy(step.outcomes, outcome => `${seen(outcome)}\n${then(outcome)}`).map(same => {
    const names = [...new Set(same.map(({ state }) => cells[state.cell]?.name).filter(Boolean))], [first] = same;
    return html('tr', {},
      html('td', { class: 'share' }, percent(sum(same.map(outcome => outcome.probability)))),
      html('td', { class: 'cells' }, names.slice(0, 3).join(' or ') + (names.length > 3 ? ' …' : '')),
      html('td', { class: 'seen' }, seen(first)),
      html('td', { class: `next ${first.next === ARRIVED ? 'done' : first.next === LOST ? 'lost' : ''}` }, then(first)));
  });
}

function stepCard(step, number) {
  const cell = cells[step.state.cell], varying = range(genes.length).filter(gene => cell && varies(cell.pattern[gene]));
  const moment = oscillates(step.state.pattern) ? ', at any moment of the oscillation' : varying.length > 0 ? `, with ${valuesOf(step.state.pattern, varying)}` : '';
  const rows = outcomeRows(step, number), shown = rows.length > OUTCOMES_UNFOLDED + 2 ? OUTCOMES_UNFOLDED : rows.length;
  return html('div', { class: 'step' },
    html('h3', {}, `Step ${number + 1}`, html('span', {}, (cell ? `, in ${cell.name}` : '') + moment)),
    varying.length > 0 && !oscillates(step.state.pattern) && html('p', { class: 'note' }, `${cell.name} oscillates: wait until these genes have these values.`),
    html('p', {}, 'Switch ', step.flips.map(({ gene, on, level }) => html('span', { class: `flip ${on ? 'on' : 'off'}` },
      html('b', {}, `${genes[gene]} ${levels[gene] > 1 ? `to ${level}` : on ? 'on' : 'off'}`), labels[gene] && html('small', {}, ` (${labels[gene]})`)))),
    html('p', {}, 'Let the cell settle', step.measure.length > 0 && [', then measure ', html('b', { class: 'measure' }, step.measure.map(geneTitle).join(', '))], '.'),
    html('table', {}, html('thead', {}, html('tr', {}, ['chance', 'rests in', step.measure.length > 0 ? 'you see' : '', 'then'].map(title => html('th', {}, title)))), html('tbody', {}, rows.slice(0, shown))),
    shown < rows.length && folded(count(rows.length - shown, 'rarer outcome'), html('table', {}, html('tbody', {}, rows.slice(shown)))));
}

function provenance(route, protocol) {
  const { success } = route, samples = protocol.map(step => step.samples).filter(Boolean);
  const measured = route.mean === null ? 'none succeeded' : `those that succeeded took ${route.mean.toFixed(2)} interventions on average, and 95% of them at most ${route.length95}`;
  return `The chance of success is measured in ${whole(success.runs)} fresh simulated runs; ${measured}. `
    + (success.runs < 1000 ? 'The command below measures it more closely. ' : '')
    + (route.calculated === null ? '' : 'The length above is calculated from the steps’ probabilities. ')
    + (samples.length === 0 ? 'The outcome probabilities are exact.' : `The outcome probabilities are estimates, from at least ${whole(Math.min(...samples))} runs a step.`);
}

function routeView(route) {
  const protocol = protocolOf(route), cards = protocol.map(stepCard), { success } = route;
  const waits = oscillates(cells[route.source].pattern) && !oscillates(protocol[0].state.pattern);
  return [
    html('dl', { class: 'figures' },
      figureOf(percent(success.estimate), `success (95% interval ${percent(success.low)} to ${percent(success.high)})`),
      route.length !== null && figureOf(route.length.toFixed(2), 'interventions on average')),
    route.uncovered > 0 && html('p', { class: 'warning' }, `In ${percent(route.uncovered)} of the runs the cell ended where this protocol has no step.`),
    route.avoided > 0 && html('p', { class: 'warning' }, `In ${percent(route.avoided)} of the runs the cell rested in a type that was to be avoided.`),
    waits && html('p', {}, `The source oscillates. Wait for the state of step ${route.starts.map((_, i) => i + 1).join(' or ')}, and begin there.`),
    cards.slice(0, STEPS_UNFOLDED),
    cards.length > STEPS_UNFOLDED && folded(count(cards.length - STEPS_UNFOLDED, 'more step'), cards.slice(STEPS_UNFOLDED)),
    html('p', { class: 'note' }, provenance(route, protocol)),
  ];
}

function showProtocol(source, target) {
  const route = target.routes.get(source), from = cells[source];
  const parts = !route || route.verdict === 'there' ? [html('p', {}, 'The cell is there already.')] : [
    route.verdict === 'found' ? routeView(route) : html('p', { class: 'warning' }, route.advice),
    route.alternatives?.map((other, i) => html('details', { class: 'alternative' },
      html('summary', {}, `Alternative ${i + 1}, without ${other.without.map(gene => genes[gene]).join(', ')}`), routeView(other))),
    html('pre', {}, `pbnstac plan ${data.folder} --from ${from.selector}${data.isQuestion ? '' : ` --to ${target.name}`}`),
  ];
  $('#protocol').replaceChildren(...parts.flat(Infinity).filter(Boolean));
}
