// The attractors, as the values of the genes in which they differ.
const MOST_SOURCES_DRAWN = 300, MOST_OTHERS_DRAWN = 24, MOST_UNMERGED = 40, ROWS_PER_HEADING = 50;

const heatOf = (value, gene) => value === '?' ? GREY : varies(value) ? AMBER : value === '0' ? PALE : Number(value) === levels[gene] ? BLUE : SKY;

function heatGroups() {
  if (!data.isQuestion) return [{ cells }];
  const isSource = new Set(sources.map(source => cells[source]));
  return [
    { title: 'sources', cells: cells.filter(cell => isSource.has(cell) && !cell.isTarget).slice(0, MOST_SOURCES_DRAWN) },
    { title: 'on the way', cells: cells.filter(cell => !isSource.has(cell) && !cell.isTarget).slice(0, MOST_OTHERS_DRAWN) },
    { title: 'targets', cells: cells.filter(cell => cell.isTarget).slice(0, MOST_OTHERS_DRAWN) },
  ].filter(group => group.cells.length > 0);
}

function drawHeatMap(width) {
  const groups = heatGroups(), shown = groups.flatMap(group => group.cells);
  const profiles = genes.map((_, gene) => shown.map(cell => cell.pattern[gene]).join(''));
  const differing = range(genes.length).filter(gene => shown.length === 1 || new Set(profiles[gene]).size > 1);
  const merges = differing.length > MOST_UNMERGED && shown.length > 8;
  const wanted = $('#gene-filter').value.toLowerCase().split(',').map(word => word.trim()).filter(Boolean);
  const rows = wanted.length > 0 ? range(genes.length).filter(gene => wanted.some(word => geneTitle(gene).toLowerCase().includes(word))).map(gene => [gene])
    : groupBy(differing, gene => merges ? `${levels[gene]} ${profiles[gene]}` : gene);
  const hasLevels = levels.some(highest => highest > 1);
  const hasBasins = shown.some(cell => cell.basin > 0);
  $('.filter').hidden = genes.length <= MOST_UNMERGED;
  caption('cells',
    `Each column is a cell type${shown.length < cells.length ? ` (${shown.length} of the ${whole(cells.length)} in this report)` : ''}. `,
    differing.length === genes.length ? `All ${genes.length} genes are shown. ` : `Shown are the ${differing.length} of ${genes.length} genes that differ between them. `,
    merges && 'Genes that always agree share a row: +2 means two more. ',
    shown.some(cell => cell.pattern.includes('?')) && 'A gene is left open where it may start at any value, or cannot affect the answer. ',
    hasBasins && 'The basin is the share of random starts that end there. ',
    shown.some(cell => /^[SWT]\d/.test(cell.name)) && 'Names with S (source), W (on the way) and T (target) hold only in this report. ',
    rows.length > 44 && onScreen('Scroll the figure for more genes.'));

  const names = rows.map(row => shorten(geneTitle(row[0]), width === FULL ? 34 : 24) + (row.length > 1 ? ` +${row.length - 1}` : ''));
  const left = 12 + LETTER * largest([6, ...names.map(name => name.length)]), gap = 14;
  const across = Math.min(80, (width - left - 8 - gap * (groups.length - 1)) / shown.length), down = clamp(Math.floor(270 / rows.length), 14, 32);
  const columns = groups.flatMap((group, g) => group.cells.map((cell, i) => ({ cell, g, i }))).map((column, c) => ({ ...column, x: left + c * across + column.g * gap }));
  const level = across >= 34, heading = level ? 20 : 38, every = [1, 2, 5, 10].find(step => step * across >= 11);
  const key = legend(left, 0, width, [[hasLevels ? 'on, or highest level' : 'on', BLUE], hasLevels && ['lower level', SKY], ['off', PALE],
    shown.some(cell => oscillates(cell.pattern)) && ['oscillating', AMBER],
    rows.some(([gene]) => profiles[gene].includes('?')) && ['left open', GREY],
    shown.some(cell => cell.isAvoided) && ['avoided', (x, y) => label(x + 6, y, '×', 'middle')]]);
  const parts = [key.shapes], squares = tiles(), tops = [];
  let y = key.height + 4;

  if (data.isQuestion) {
    parts.push(groups.map((group, g) => {
      const from = columns.find(column => column.g === g).x, to = from + group.cells.length * across, isLast = g === groups.length - 1;
      const title = group.cells.length === 1 ? group.title.replace(/s$/, '') : group.title;
      return [rule(from, y + 16, to - 1, y + 16, GREY), (isLast || g === 0 || to - from > 50) && label(isLast ? to : from, y + 7, title, isLast ? 'end' : 'start', { 'font-weight': 700 })];
    }));
    y += 20;
  }
  if (hasBasins) {
    const most = largest(shown.map(cell => cell.basin));
    y += 40;
    for (const { cell, x } of columns) {
      squares.add(x + across * 0.1, y - 26 * cell.basin / most, across * 0.75, 26 * cell.basin / most, GREY);
      if (across >= 40) parts.push(label(x + across / 2, y - 26 * cell.basin / most - 7, basinOf(cell), 'middle', { fill: SOFT, 'font-size': 11 }));
    }
    parts.push(label(left - 8, y - 8, 'basin', 'end', { fill: SOFT }));
  }
  rows.forEach((row, r) => {
    if (r % ROWS_PER_HEADING === 0) {
      y += heading;
      parts.push(columns.filter(({ i }) => i === 0 || ((i + 1) % every === 0 && (every === 1 || i * across >= 11))).map(({ cell, x }) => {
        const name = cell.name + (cell.isAvoided ? ' ×' : '');
        return level ? label(x + across / 2, y - 9, name, 'middle', { 'font-weight': 700 }) : upright(x + across / 2, y - 4, name, 'start', { 'font-size': 10.5 });
      }));
    }
    tops.push(y);
    parts.push(label(left - 8, y + down / 2, names[r], 'end', down < 16 ? { 'font-size': 11 } : {}));
    for (const { cell, x } of columns) squares.add(x, y, across - (across > 20 ? 2 : across > 5 ? 0.7 : -0.2), down - (down > 18 ? 2 : 1), heatOf(cell.pattern[row[0]], row[0]));
    for (const { cell, x } of levels[row[0]] > 1 && across >= 12 ? columns : []) {
      const value = cell.pattern[row[0]], fill = heatOf(value, row[0]) === BLUE ? '#fff' : INK;
      if (!varies(value)) parts.push(label(x + across / 2 - 1, y + down / 2, value, 'middle', { fill, 'font-size': 11 }));
    }
    y += down;
  });
  if (rows.length === 0) parts.push(label(left, (y += 30) - 12, wanted.length > 0 ? 'No gene has such a name.' : 'They agree in every steady gene.'));

  pointAt(draw('heatmap', 'The genes that are on in each cell type', width, y + 4, squares.shapes(), parts), (px, py) => {
    const cell = columns.find(({ x }) => px >= x && px < x + across)?.cell, row = rows[tops.findIndex(top => py >= top && py < top + down)];
    const titles = row && row.slice(0, 20).map(geneTitle).join(', ') + (row.length > 20 ? ', …' : '');
    if (cell) return { tip: cellTip(cell) + (row ? `\n${titles}: ${valueIn(cell.pattern, row[0])}` : '') };
    return row && px < left && { tip: titles };
  });
}
