// The page of `screen`: the ranking, the most synergistic sets, and the heat map.
/* global data, $, largest, shorten, caption, onScreen, label, box, rule, draw, pointAt, finishPage, HALF, LETTER, INK, SOFT, GREY, BLUE */
/* global rowOf, nameOf, resultOf, boundsOf, valueText, tipOf, tableOf, drawPairs, showPair */
const hasPairs = data.rows.some(row => row.holds.length === 2);

// What a click on a row does: nothing where the heat map lacks it.
function pickerOf(row) {
  return hasPairs && rowOf(...row.holds) && (() => {
    showPair(row.holds);
    $('#pairs').scrollIntoView();
  });
}

function drawRanking() {
  const rows = [data.untreated, ...data.best], names = rows.map(row => shorten(nameOf(row), 36));
  const left = 28 + LETTER * largest(names.map(name => name.length)), right = HALF - 56, height = 22;
  const bounds = rows.flatMap(boundsOf), least = Math.min(0, ...bounds), most = Math.max(0, ...bounds);
  const xOf = value => left + (right - left) * (value - least) / (most - least || 1);
  const bars = rows.map((row, i) => {
    const y = (i + 0.5) * height, [low, high] = boundsOf(row), ends = [xOf(0), xOf(resultOf(row))];
    return [
      label(left - 8, y, names[i], 'end', { class: 'name' }),
      box(Math.min(...ends), y - 7, Math.abs(ends[1] - ends[0]), 14, i === 0 ? GREY : BLUE, { opacity: 0.75 }),
      rule(xOf(low), y, xOf(high), y, INK, { 'stroke-width': 2 }),
      label(HALF - 4, y, valueText(row), 'end', { class: 'value' })];
  });
  const untreatedAt = xOf(resultOf(data.untreated)), bottom = rows.length * height;
  const svg = draw('bars', 'The best sets', HALF, bottom, bars, rule(untreatedAt, 0, untreatedAt, bottom, SOFT, { 'stroke-dasharray': '3 3' }));
  pointAt(svg, (_, y) => {
    const row = rows[Math.floor(y / height)];
    return row && { tip: tipOf(row), pick: pickerOf(row) || undefined };
  });
  caption('ranking', `By ${data.criterion}, with 95% intervals. `, hasPairs && 'A set is left out unless each of its genes clearly helps.');
}

function showSynergy() {
  const [head, body] = tableOf(data.synergistic);
  for (const [i, line] of [...body.rows].entries()) {
    line.onclick = pickerOf(data.synergistic[i]) || null;
    line.classList.toggle('pickable', line.onclick !== null);
  }
  $('#synergy table').append(...data.synergistic.length > 0 ? [head, body] : []);
  caption('synergy', 'Synergy is by how much a pair beats the better of its genes, or a triple its best pair. ',
    data.synergistic.length > 0 ? onScreen('Click a pair to compare it with its genes.') : 'No set clearly has any.');
}

drawRanking();
$('#synergy').hidden = $('#pairs').hidden = !hasPairs;
$('#ranking').classList.toggle('wide', !hasPairs);
if (hasPairs) {
  showSynergy();
  drawPairs();
  $('#hold-filter').oninput = drawPairs;
}
finishPage();
