// Draws the page, and keeps the lists, the map, the matrix and the address on the same pair.
const isLarge = cells.length > MOST_ON_RING || genes.length > MOST_UNMERGED, width = isLarge ? FULL : HALF;
document.body.classList.toggle('large', isLarge);

drawHeatMap(width);
$('#gene-filter').oninput = () => drawHeatMap(width);
if (data.folder === null) {
  $('#lengths').hidden = $('#training').hidden = true;
  $('#genes').hidden = sources.length === 1 || data.hasOnlySchedules;
  $('#genes').classList.add('wide');
} else {
  drawHistogram();
  drawTraining();
}
drawGeneUse();

const views = [showProtocol, (source, target) => showPathway(target.routes.get(source)?.pathway, HALF)];

function choose(source, target = targets[$('#target').value]) {
  show(source, target);

  // A link to the page then opens on this pair. Some viewers forbid it, and lose only that.
  try {
    history.replaceState(null, '', `#from=${cells[source].name}${data.isQuestion ? '' : `&to=${target.name}`}`);
  } catch { /* nothing to do */ }
}

function show(source, target) {
  [$('#source').value, $('#target').value] = [source, targets.indexOf(target)];
  for (const view of views) view(source, target);
}

// The pair in the address; else a short protocol of more than one step, from the commonest cell type that has one.
function showFirst() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const source = sources.find(cell => cells[cell].name === asked.get('from')), target = data.isQuestion ? targets[0] : targets.find(({ name }) => name === asked.get('to'));
  if (source !== undefined && target) return show(source, target);
  const pairs = [...sources].sort((a, b) => cells[b].basin - cells[a].basin).flatMap(from => targets.map(to => ({ from, to, route: to.routes.get(from) })));
  const first = pairs.filter(({ route }) => route?.length > 1 && route.success.high >= RELIABLE).slice(0, 100).find(({ route }) => protocolOf(route).length <= 3)
    ?? pairs.find(({ route }) => route?.verdict === 'found') ?? pairs.find(({ route }) => route);
  show(first.from, first.to);
}

if (sources.length === 0) {
  $('#transitions').hidden = $('#protocols').hidden = true;
} else {
  // A schedule does not look at the cell types on the way, so it has no map.
  if (data.hasOnlySchedules) {
    $('#transitions').hidden = true;
    $('#cells').classList.add('wide');
  } else if (steps.length > 0) views.push(drawMap(width, choose));
  else caption('transitions', 'There is no protocol, so there is nothing to draw.');

  // One source needs no matrix, and its protocol is what the reader came for.
  if (data.isQuestion && sources.length === 1) {
    $('#protocols').classList.add('single');
    $('main').prepend($('#protocols'), $('#why'));
    if (targets[0].routes.get(sources[0]).pathway) for (const part of ['#protocols', '#why']) $(part).classList.remove('wide');
  } else {
    views.push(drawMatrix(choose));
  }
  $('#source').append(...sources.map(source => html('option', { value: source }, cells[source].name)));
  $('#target').append(...targets.map((target, i) => html('option', { value: i }, target.name)));
  $('#source').onchange = $('#target').onchange = () => choose(Number($('#source').value));
  addEventListener('hashchange', () => location.hash.includes('from=') && showFirst());
  showFirst();
}

finishPage();
