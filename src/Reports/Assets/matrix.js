// The mean length of every protocol: a square for all pairs, or one tile a source for a question. It gives a function that marks the chosen one.
const BLUES = ['#dcebf7', '#b0d2ec', '#7db4dd', '#4a90c8', '#2268a8', '#0b3a6b'];
const NO_WAY = { notFound: ['not found', AMBER, '?'], impossible: ['proved impossible', '#8a3b00', '×'], there: ['there already', '#f4f4f4', '–'] };
const RELIABLE = 0.9;

function drawMatrix(choose) {
  const routes = targets.flatMap(target => [...target.routes.values()]), lengths = routes.map(route => route.length ?? 0).filter(Boolean).sort((a, b) => a - b);
  const long = lengths[Math.floor(lengths.length * 0.98)] ?? 1;
  const bounds = long <= 4 ? [1, 1.25, 1.5, 2, 3] : long <= 8 ? [1, 2, 3, 4, 6] : [1, 2, 4, 8, 16];
  const binOf = route => bounds.filter(bound => (route.length ?? Infinity) > bound).length;
  const isWeak = route => route.verdict === 'found' && route.success.high < RELIABLE;

  // A question's sources are wrapped into rows.
  const columns = data.isQuestion ? Math.min(sources.length, sources.length <= 48 ? 8 : sources.length <= 120 ? 12 : Math.ceil(Math.sqrt(sources.length * 1.3))) : targets.length;
  const rows = data.isQuestion ? Math.ceil(sources.length / columns) : sources.length;
  const pairAt = (row, column) => data.isQuestion ? [sources[row * columns + column], targets[0]] : [sources[row], targets[column]];
  const side = Math.min(68, (HALF - 58) / Math.max(1, columns)), isLevel = side >= 28, namesTiles = data.isQuestion && side >= 36;
  const left = namesTiles ? 2 : 54, top = data.isQuestion ? 4 : isLevel ? 40 : 54, gap = side > 20 ? 2 : side > 8 ? 1 : -0.15;
  const every = [1, 2, 5, 10, 20, 50].find(step => step * side >= 12) ?? 100, isNamed = i => (i + 1) % every === 0 || (i === 0 && every > 2);
  const squares = tiles(), parts = [], dots = tiles();

  for (const row of range(rows)) {
    const y = top + row * side;
    if (!namesTiles && isNamed(row)) parts.push(label(left - 6, y + side / 2, cells[pairAt(row, 0)[0]].name + (data.isQuestion ? '…' : ''), 'end', { 'font-size': isLevel ? 12 : 10.5 }));
    for (const column of range(columns)) {
      const [source, target] = pairAt(row, column), route = target.routes.get(source), x = left + column * side;
      if (!route) continue;
      const none = NO_WAY[route.verdict], isDark = none ? route.verdict === 'impossible' : binOf(route) >= 3, ink = { fill: isDark ? '#fff' : INK };
      squares.add(x, y, side - gap, side - gap, none?.[1] ?? BLUES[binOf(route)]);
      if (isWeak(route)) dots.add(x + side * 0.08, y + side * 0.08, clamp(side * 0.6, 1, 7), clamp(side * 0.6, 1, 7), ORANGE);
      const text = none?.[2] ?? route.length?.toFixed(route.length < 10 && side > 36 ? 2 : route.length < 10 ? 1 : 0) ?? '?';
      if (namesTiles) parts.push(label(x + side / 2 - 1, y + side * 0.3, cells[source].name, 'middle', { ...ink, 'font-size': 10.5, 'font-weight': 700 }));
      if (side >= 22) parts.push(label(x + side / 2 - 1, y + side * (namesTiles ? 0.64 : 0.48), text, 'middle', { ...ink, 'font-size': side > 36 ? 12 : 10 }));
    }
  }
  if (!data.isQuestion) {
    parts.push(range(columns).filter(isNamed).map(column => isLevel ? label(left + (column + 0.5) * side, top - 10, targets[column].name, 'middle')
      : upright(left + (column + 0.5) * side, top - 4, targets[column].name, 'start', { 'font-size': 10.5 })));
    parts.push(label(left + columns * side / 2, 8, 'to', 'middle', { 'font-weight': 700 }), upright(9, top + rows * side / 2, 'from', 'middle', { 'font-weight': 700 }));
  }

  const bins = new Set(routes.filter(route => route.verdict === 'found').map(binOf)), bottom = top + rows * side + 8;
  const key = legend(left, bottom, HALF, [
    ...BLUES.map((colour, bin) => bins.has(bin) && [bin === 0 ? '1' : bin < bounds.length ? `up to ${bounds[bin]}` : `over ${bounds.at(-1)}`, colour]),
    ...Object.entries(NO_WAY).map(([verdict, entry]) => routes.some(route => route.verdict === verdict) && entry),
    routes.some(isWeak) && ['success below 90%', (x, y) => box(x + 3, y - 3, 7, 7, ORANGE)],
  ]);
  caption('protocols', `The mean number of interventions ${data.isQuestion ? 'from each source' : 'for each pair'}, when the protocol succeeds. `,
    data.isQuestion && !namesTiles && 'Each square is a source, in reading order. ', onScreen('Click a square to see its protocol.'));
  const mark = shape('g', { fill: 'none', stroke: INK });
  pointAt(draw('matrix', 'The mean length of each protocol', HALF, bottom + key.height, squares.shapes(), dots.shapes(), parts, key.shapes, mark), (x, y) => {
    const row = Math.floor((y - top) / side), column = Math.floor((x - left) / side);
    const [source, target] = row >= 0 && row < rows && column >= 0 && column < columns ? pairAt(row, column) : [], route = target?.routes.get(source);
    return route && {
      tip: `${cells[source].name} to ${target.name}\n${NO_WAY[route.verdict]?.[0] ?? `${route.length?.toFixed(2) ?? '?'} interventions, ${chanceOf(route)} success`}`,
      pick: () => choose(source, target),
    };
  });

  return (source, target) => {
    const place = sources.indexOf(source), [row, column] = data.isQuestion ? [Math.floor(place / columns), place % columns] : [place, targets.indexOf(target)];
    const x = left + column * side, y = top + row * side, grow = side < 8 ? 2 : 0, size = side - gap + 2 * grow;
    mark.replaceChildren(shape('g', {},
      side < 8 && [rule(left, y + side / 2, x - grow, y + side / 2, INK), rule(x + side / 2, top, x + side / 2, y - grow, INK)],
      box(x - grow, y - grow, size, size, 'none', { 'stroke-width': side < 8 ? 1.5 : 2.5 })));
  };
}
