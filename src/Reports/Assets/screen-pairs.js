// The heat map of a screen: each pair's result below the diagonal, and its synergy above.
/* global data, $, range, largest, clamp, shorten, caption, onScreen, tiles, legend, label, upright, box, draw, pointAt */
/* global FULL, LETTER, INK, PALE, BLUE, ORANGE, rowOf, resultOf, isClear, tipOf, tableOf */
/* exported drawPairs, showPair */
const MOST_HOLDS_DRAWN = 64, SHADES = 12, TEAL = '#00695c', PURPLE = '#7b3294';
let chosenPair = [];

// From pale at 0 to the colour at 1, in few enough shades for the tiles to share paths.
function shade(colour, strength) {
  const share = Math.round(SHADES * clamp(strength, 0, 1)) / SHADES;
  const channel = (hex, i) => parseInt(hex.slice(1 + 2 * i, 3 + 2 * i), 16);
  return `rgb(${range(3).map(i => Math.round(channel(PALE, i) + share * (channel(colour, i) - channel(PALE, i))))})`;
}

function holdsToDraw() {
  const words = $('#hold-filter').value.toLowerCase().split(',').map(word => word.trim()).filter(Boolean);
  const isWanted = hold => words.some(word => data.holds[hold].toLowerCase().includes(word));
  const all = range(data.holds.length);
  return [...new Set([...all.filter(isWanted), ...chosenPair.filter(hold => hold >= MOST_HOLDS_DRAWN), ...all])].slice(0, MOST_HOLDS_DRAWN);
}

function showPair(holds) {
  chosenPair = holds;
  const singles = holds.length > 1 ? holds.map(hold => rowOf(hold)) : [];
  $('#pair table').replaceChildren(...tableOf([data.untreated, ...singles, rowOf(...holds)].filter(Boolean)));
  $('#pair').hidden = false;
  drawPairs();
}

function drawPairs() {
  const holds = holdsToDraw(), names = holds.map(hold => shorten(data.holds[hold], 24));
  const margin = 10 + LETTER * largest(names.map(name => name.length));
  const size = Math.min(44, Math.floor((FULL - 2 * margin) / holds.length));
  const rowAt = (down, across) => down === across ? rowOf(holds[down]) : rowOf(holds[down], holds[across]);

  const gainOf = row => (data.isLowBetter ? -1 : 1) * (resultOf(row) - resultOf(data.untreated));
  const mostGain = largest(data.rows.map(row => Math.abs(gainOf(row)))) || 1;
  const mostSynergy = largest(data.rows.map(row => Math.abs(row.synergy?.value ?? 0))) || 1;
  const resultColour = row => shade(gainOf(row) > 0 ? BLUE : ORANGE, Math.abs(gainOf(row)) / mostGain);
  const synergyColour = ({ synergy }) =>
    shade(synergy?.value > 0 ? TEAL : PURPLE, synergy && isClear(synergy) ? Math.abs(synergy.value) / mostSynergy : 0);

  const key = legend(margin, 0, FULL, [
    ['better than untreated', BLUE], ['worse', ORANGE], ['synergy: better than either gene', TEAL], ['worse than the better gene', PURPLE]]);
  const top = key.height + margin, squares = tiles(), marks = [];
  for (const down of range(holds.length)) {
    marks.push(label(margin - 6, top + (down + 0.5) * size, names[down], 'end', { 'font-size': 11 }));
    marks.push(upright(margin + (down + 0.5) * size, top - 6, names[down], 'start', { 'font-size': 11 }));
    for (const across of range(holds.length).filter(column => rowAt(down, column))) {
      const row = rowAt(down, across), x = margin + across * size, y = top + down * size;
      squares.add(x, y, size - 1, size - 1, across > down ? synergyColour(row) : resultColour(row));
      const isChosen = row === rowOf(...chosenPair), frame = { stroke: INK, 'stroke-width': isChosen ? 2.5 : 0.6 };
      if (isChosen || across === down) marks.push(box(x, y, size - 1, size - 1, 'none', { ...frame, class: isChosen ? 'chosen' : 'single' }));
    }
  }

  caption('pairs',
    'Below the diagonal is how each pair does, and on it each gene alone. Above it is the synergy, left pale where it is within the noise. ',
    holds.length < data.allHolds && `Shown are the ${holds.length} most notable of ${data.allHolds} holds; --table has them all. `,
    onScreen('Click a square for its figures.'));
  $('#pairs .filter').hidden = data.holds.length <= MOST_HOLDS_DRAWN;
  const svg = draw('pair-map', 'The result and the synergy of every pair', FULL, top + holds.length * size + 4, key.shapes, squares.shapes(), marks);
  pointAt(svg, (x, y) => {
    const [down, across] = [(y - top) / size, (x - margin) / size].map(Math.floor);
    const row = down in holds && across in holds && rowAt(down, across);
    return row && { tip: tipOf(row), pick: () => showPair(row.holds) };
  });
}
