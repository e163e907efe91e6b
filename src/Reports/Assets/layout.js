// Where the map's nodes go. Each layout gives a list of { x, y } inside the width and height, less the margin.
function ringLayout(size, width, height, margin) {
  return range(size).map(i => 2 * Math.PI * (i - 0.5) / size)
    .map(angle => ({ x: width / 2 + Math.min(width / 2 - margin, height * 0.62) * Math.sin(angle), y: height / 2 - (height / 2 - margin) * Math.cos(angle) }));
}

// The first two principal components of the patterns, then pushed apart until the nodes no longer overlap.
function likenessLayout(patterns, width, height, margin, apart) {
  const rows = patterns.map(pattern => [...pattern].map((value, gene) => varies(value) ? 0.5 : Number(value) / levels[gene]));
  const means = rows[0].map((_, gene) => sum(rows.map(row => row[gene])) / rows.length);
  for (const row of rows) means.forEach((mean, gene) => { row[gene] -= mean; });
  const dot = (a, b) => a.reduce((total, value, i) => total + value * b[i], 0);

  const [xs, ys] = [width, height].map((room, axis) => {
    let direction = means.map((_, gene) => Math.sin(gene + axis + 1));
    for (let round = 0; round < 25; round++) {
      const next = means.map(() => 0);
      for (const row of rows) {
        const score = dot(row, direction);
        row.forEach((value, gene) => { next[gene] += score * value; });
      }
      const norm = Math.sqrt(dot(next, next)) || 1;
      direction = next.map(value => value / norm);
    }
    const scores = rows.map(row => dot(row, direction)), least = Math.min(...scores), span = Math.max(...scores) - least || 1;
    rows.forEach((row, i) => direction.forEach((value, gene) => { row[gene] -= scores[i] * value; }));
    return scores.map((score, i) => 2 * margin + (room - 4 * margin) * (score - least) / span + Math.sin(7 * i + axis));
  });

  const points = xs.map((x, i) => ({ x, y: ys[i] }));
  for (let round = 0; round < 120; round++) {
    points.forEach((a, i) => {
      for (let j = 0; j < i; j++) {
        const b = points[j], dx = a.x - b.x, dy = a.y - b.y, distance = Math.sqrt(dx * dx + dy * dy) || 1;
        if (distance >= apart) continue;
        const push = (apart - distance) / distance / 2;
        a.x += dx * push; a.y += dy * push; b.x -= dx * push; b.y -= dy * push;
      }
    });
    for (const point of points) [point.x, point.y] = [clamp(point.x, margin, width - margin), clamp(point.y, margin, height - margin)];
  }
  return points;
}

// Columns by the steps to the goal, which is on the right; nodes with no way there are on the far left.
function flowLayout(size, edges, goal, width, height, margin) {
  const columns = [[goal]], placed = new Set([goal]);
  const likeliest = groupBy(edges, edge => edge.from).map(same => same.reduce((a, b) => b.share > a.share ? b : a));

  // The likeliest outcomes go first, or a rare direct hit would put every node in one column.
  for (const usable of [likeliest, edges]) {
    const into = new Map(groupBy(usable, edge => edge.to).map(same => [same[0].to, same]));
    for (const [i, column] of columns.entries()) {
      const before = column.flatMap(node => into.get(node) ?? []).map(edge => edge.from).filter(node => !placed.has(node) && placed.add(node));
      if (before.length > 0) columns[i + 1] = [...columns[i + 1] ?? [], ...before];
    }
  }
  if (placed.size < size) columns.push(range(size).filter(node => !placed.has(node)));

  // A long column is folded into several, and everything shrinks until they fit.
  const foldsOf = (column, room) => Math.ceil(column.length / Math.floor((height - 10) / room));
  const needed = room => room * sum(columns.map(column => foldsOf(column, room) - 1));
  let room = 30;
  while (room > 5 && needed(room) + 3 * room * (columns.length - 1) > width - 2 * margin) room--;
  const between = (width - 2 * margin - needed(room)) / Math.max(1, columns.length - 1), points = [];
  let right = width - margin;
  for (const column of columns) {
    const folds = foldsOf(column, room), rows = Math.ceil(column.length / folds), down = Math.min(90, (height - 10) / rows);
    column.forEach((node, i) => {
      points[node] = { x: right - (i % folds) * room, y: height / 2 + down * (Math.floor(i / folds) - (rows - 1) / 2), room: folds > 1 ? room : Math.min(down, between) };
    });
    right -= (folds - 1) * room + between;
  }
  return points;
}
