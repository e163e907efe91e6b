// The histogram of lengths, and the genes used most.
const MOST_BARS = 10, MOST_GENES_DRAWN = 15;

function drawHistogram() {
  const agents = data.agents.filter(agent => agent.runs > 0), colours = [BLUE, AMBER];
  if (agents.length === 0) return caption('lengths', 'There was nothing to simulate.');
  const longest = Math.max(3, ...agents.map(agent => agent.lengths.length - 1)), last = Math.min(longest, MOST_BARS);
  const bins = range(last).map(i => i + 1).map(length => ({
    name: length === last && longest > last ? `${length}+` : `${length}`,
    runs: agents.map(agent => length === last ? sum(agent.lengths.slice(length)) : agent.lengths[length] ?? 0),
  })).concat({ name: 'failed', runs: agents.map(agent => agent.runs - sum(agent.lengths)) });

  const key = legend(46, 0, HALF, agents.map((agent, a) => [agent.name, colours[a]]));
  const left = 46, top = key.height + 18, bottom = top + 190, across = (HALF - left - 6) / bins.length, bar = Math.min(44, across * 0.8 / agents.length);
  const marks = ticks(100 * largest(bins.flatMap(bin => bin.runs.map((runs, a) => runs / agents[a].runs))), 5), yOf = share => bottom - (bottom - top) * 100 * share / marks.at(-1);
  const svg = draw('histogram', 'The share of runs by their number of interventions', HALF, bottom + 42, key.shapes,
    marks.map(mark => [rule(left, yOf(mark / 100), HALF, yOf(mark / 100)), label(left - 6, yOf(mark / 100), `${mark}%`, 'end', { fill: SOFT })]),
    bins.map((bin, b) => [label(left + (b + 0.5) * across, bottom + 12, bin.name, 'middle'), bin.runs.map((runs, a) => {
      const share = runs / agents[a].runs, x = left + (b + 0.5) * across + (a - agents.length / 2) * bar, height = runs > 0 ? Math.max(1, bottom - yOf(share)) : 0;
      return [box(x, bottom - height, bar - 1, height, colours[a]), bar >= 34 && label(x + bar / 2, bottom - height - 8, percent(share, agents[a].runs), 'middle', { fill: SOFT, 'font-size': 10.5 })];
    })]),
    label((left + HALF) / 2, bottom + 32, 'interventions', 'middle', { fill: SOFT }));
  pointAt(svg, x => {
    const bin = bins[Math.floor((x - left) / across)];
    return bin && { tip: agents.map((agent, a) => `${agent.name}: ${percent(bin.runs[a] / agent.runs, agent.runs)} (${count(bin.runs[a], 'run')})`).join('\n') };
  });

  const lacks = targets.some(target => [...target.routes.values()].some(route => route.advice));
  caption('lengths', `The share of ${whole(agents[0].runs)} fresh simulated runs that needed each number of interventions. A run fails after ${whole(data.maxSteps)}`,
    lacks ? ', and wherever there is no protocol.' : '.');
  $('#agents').replaceChildren(html('tr', {}, ['', 'interventions', 'genes switched', 'failures'].map(title => html('th', {}, title))), ...agents.map(agent =>
    html('tr', {}, [agent.name, agent.meanLength?.toFixed(2) ?? '–', agent.meanFlips?.toFixed(2) ?? '–', percent(agent.failureRate, agent.runs)].map(text => html('td', {}, text)))));
}

function drawGeneUse() {
  const done = kind === 'instant' ? 'switched' : 'held';
  const shown = data.geneUse.slice(0, MOST_GENES_DRAWN);
  if (shown.length === 0) return caption('genes', 'There is no protocol, so no gene is used.');
  const names = shown.map(use => shorten(geneTitle(use.gene), 26)), left = 12 + LETTER * largest(names.map(name => name.length));
  const key = legend(left, 0, HALF, [[`${done} on`, BLUE], [`${done} off`, SKY]]), top = key.height + 6, down = Math.min(28, 300 / shown.length);
  const scale = (HALF - left - 44) / (shown[0].on + shown[0].off), times = share => share < 0.0005 && share > 0 ? '<0.1' : (100 * share).toFixed(share < 0.1 ? 1 : 0);
  const svg = draw('gene-use', 'How often each gene is switched', HALF, top + down * shown.length, key.shapes, shown.map(({ on, off }, i) => {
    const y = top + i * down;
    return [
      label(left - 8, y + down / 2 - 2, names[i], 'end'), box(left, y, on * scale, down - 5, BLUE), box(left + on * scale, y, off * scale, down - 5, SKY),
      label(left + (on + off) * scale + 6, y + down / 2 - 2, times(on + off), 'start', { fill: SOFT }),
    ];
  }));
  pointAt(svg, (_, y) => {
    const use = shown[Math.floor((y - top) / down)];
    return use && { tip: `${geneTitle(use.gene)}: on ${times(use.on)} times, off ${times(use.off)} times` };
  });
  caption('genes', `How often a gene is ${done} when 100 cells are reprogrammed, with every protocol used equally. `,
    shown.length < data.geneUse.length && `These are the first ${shown.length} of ${data.geneUse.length} genes used. `, shown.some(use => levels[use.gene] > 1) && 'Raising a level counts as on, and lowering it as off. ',
    'Other genes may work as well.');
}
