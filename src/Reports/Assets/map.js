// The cell types as nodes, and the protocols' steps as arrows. It gives a function that marks the chosen protocol.
const MOST_ON_RING = 12, MOST_ARROWS = 160, ARROWS_KEPT_EACH = 2, LEAST_SHARE_DRAWN = 0.05;

function drawMap(width, choose) {
  // In a question all the cell types that meet the target are one node.
  const nodes = range(cells.length).filter(cell => !cells[cell].isTarget), nodeOf = new Map(nodes.map((cell, node) => [cell, node]));
  const goal = data.isQuestion ? nodes.length : -1;
  const nodeAt = cell => cell === null ? undefined : nodeOf.get(cell) ?? goal;

  function edgesOf(someSteps) {
    const edges = new Map();
    for (const step of someSteps) {
      for (const same of groupBy(step.outcomes, outcome => nodeAt(outcome.cell))) {
        const from = nodeAt(step.cell), to = nodeAt(same[0].cell), share = sum(same.map(outcome => outcome.probability)), key = `${from} ${to}`;
        if (from !== undefined && to !== undefined && from !== to && share > (edges.get(key)?.share ?? 0)) edges.set(key, { from, to, share, flips: step.flips.length });
      }
    }
    return [...edges.values()];
  }

  const all = edgesOf(steps), likely = all.filter(edge => edge.share >= LEAST_SHARE_DRAWN), isThinned = !data.isQuestion && likely.length > MOST_ARROWS;
  const edges = !isThinned ? likely
    : groupBy(likely, edge => edge.from).flatMap(same => same.sort((a, b) => b.share - a.share || a.flips - b.flips).slice(0, ARROWS_KEPT_EACH));
  const isRing = !data.isQuestion && nodes.length <= MOST_ON_RING, height = width === HALF ? 340 : nodes.length > 160 ? 680 : nodes.length > 40 ? 540 : 400;
  const usual = nodes.length <= MOST_ON_RING ? 19 : nodes.length > 160 ? 12 : 14;
  const points = data.isQuestion ? flowLayout(goal + 1, all, goal, width, height, 40)
    : isRing ? ringLayout(nodes.length, width, height, 24)
    : likenessLayout(nodes.map(cell => cells[cell].pattern), width, height, 20, clamp(0.62 * Math.sqrt(width * height / nodes.length), 2 * usual + 4, 90));
  const radiusOf = node => node === goal ? 28 : clamp((points[node].room ?? 99) / 2 - 1, 2, usual);

  function arrow({ from, to, share }, colour, weight, radius = radiusOf) {
    const a = points[from], b = points[to], bend = data.isQuestion && a.x < b.x ? 0.02 : 0.09;
    const middle = { x: (a.x + b.x) / 2 - (b.y - a.y) * bend, y: (a.y + b.y) / 2 + (b.x - a.x) * bend };
    const toward = (point, by) => {
      const part = by / (Math.hypot(middle.x - point.x, middle.y - point.y) || 1);
      return [point.x + (middle.x - point.x) * part, point.y + (middle.y - point.y) * part];
    };
    const thick = weight * (0.3 + 0.7 * share), head = 5 + 1.8 * thick, text = point => point.map(value => value.toFixed(1)).join(' ');
    const tip = toward(b, radius(to) + 2), base = toward(b, radius(to) + 2 + head), side = [(tip[1] - base[1]) * 0.42, (base[0] - tip[0]) * 0.42];
    return [
      shape('path', { d: `M${text(toward(a, radius(from)))}Q${text([middle.x, middle.y])} ${text(base)}`, fill: 'none', stroke: colour, 'stroke-width': thick }),
      shape('path', { d: `M${text(tip)}L${text([base[0] + side[0], base[1] + side[1]])} ${text([base[0] - side[0], base[1] - side[1]])}z`, fill: colour }),
    ];
  }

  function disc(node, radius, colour, ink = INK) {
    const { x, y } = points[node], cell = cells[nodes[node]], name = cell?.name ?? (targets[0].cell === null ? 'target' : targets[0].name);
    return [
      shape('circle', { cx: x, cy: y, r: radius, fill: colour, stroke: colour === ORANGE ? ORANGE : BLUE, 'stroke-width': radius > 5 ? 1.3 : 0.6, 'stroke-dasharray': cell && oscillates(cell.pattern) ? '4 2' : 'none' }),
      radius >= 9 && label(x, y, name, 'middle', { fill: ink, 'font-size': Math.min(13, 3.1 * radius / Math.max(3.2, name.length) - 0.5), 'font-weight': radius > 15 ? 700 : 400 }),
    ];
  }

  caption('transitions', 'An arrow is one intervention; the thicker, the likelier. ',
    data.isQuestion ? 'The nearer the target, the fewer interventions are left; a cell type with no arrow has no protocol. ' : !isRing && 'Cell types with similar genes lie close together. ',
    isThinned ? `Of ${whole(likely.length)} arrows, the ${ARROWS_KEPT_EACH} surest from each cell type are drawn. ` : all.length > likely.length && 'Outcomes below 5% are left out. ',
    onScreen('Click a cell type to start from it.'));
  const stroke = (colour, thick) => (x, y) => rule(x, y, x + 13, y, colour, { 'stroke-width': thick });
  const key = legend(0, height + 4, width, [['chosen protocol', stroke(ORANGE, 3.5)], ['other steps', stroke(GREY, 1.5)],
    nodes.some(cell => oscillates(cells[cell].pattern)) && ['oscillation', (x, y) => shape('circle', { cx: x + 6, cy: y, r: 6, fill: 'none', stroke: BLUE, 'stroke-dasharray': '3 2' })]]);
  const chosen = shape('g'), named = label(width - 2, height + 12, '', 'end', { fill: ORANGE, 'font-weight': 700 }), isCrowded = edges.length > 60;
  const svg = draw('map', 'The transitions between cell types', width, height + 4 + key.height,
    shape('g', {}, edges.map(edge => arrow(edge, isCrowded ? '#c2ccd6' : '#a9b5c1', isCrowded ? 1 : 1.5))),
    shape('g', {}, points.map((_, node) => node === goal ? disc(node, radiusOf(node), BLUE, '#fff') : disc(node, radiusOf(node), '#eaf3fb'))), chosen, named, key.shapes);
  pointAt(svg, (x, y) => {
    const node = points.findIndex((point, i) => Math.hypot(point.x - x, point.y - y) <= radiusOf(i) + 1);
    if (node < 0) return null;
    return node === goal ? { tip: targets[0].name } : { tip: cellTip(cells[nodes[node]]), pick: sources.includes(nodes[node]) ? () => choose(nodes[node]) : null };
  });

  return (source, target) => {
    // Only the steps that a fair share of cells come to, or a long protocol would hide the map.
    const route = target.routes.get(source), protocol = route?.verdict === 'found' ? protocolOf(route) : [];
    const reach = protocol.map((_, i) => i === 0 ? 1 : 0);
    protocol.forEach((step, i) => step.outcomes.filter(({ next }) => next > i).forEach(({ next, probability }) => { reach[next] += reach[i] * probability; }));
    const used = edgesOf(protocol.filter((_, i) => reach[i] >= LEAST_SHARE_DRAWN)).filter(edge => edge.share >= LEAST_SHARE_DRAWN);
    named.textContent = `${cells[source].name} to ${target.cell === null ? 'the target' : target.name}${protocol.length > 0 ? '' : ': no protocol'}`;
    const [from, to] = [nodeAt(source), data.isQuestion ? goal : nodeAt(target.cell)], radius = node => Math.max(13, radiusOf(node));
    chosen.replaceChildren(shape('g', {}, used.map(edge => arrow(edge, ORANGE, 3.5, radius)),
      [...new Set(used.flatMap(edge => [edge.from, edge.to]))].map(node => disc(node, radius(node), '#fde3b8')), disc(from, radius(from), ORANGE, '#fff'), disc(to, radius(to), BLUE, '#fff')));
  };
}
