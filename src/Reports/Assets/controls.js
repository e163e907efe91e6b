// The page of `controls`: the sets, and the pathway of the chosen one.
/* global data, $, html, caption, onScreen, showPathway, finishPage, HALF */
function choose(pathway) {
  for (const button of document.querySelectorAll('#sets button')) {
    button.setAttribute('aria-pressed', button.value === String(pathway));
  }
  showPathway(data.pathways[pathway], HALF);
}

function chip({ text, label, isOn, pathway }) {
  const content = [html('b', {}, text), label && html('small', {}, ` (${label})`)];
  const style = `flip ${isOn ? 'on' : 'off'}`;
  if (pathway === null) return html('span', { class: style }, content);
  const button = html('button', { class: style, type: 'button', value: String(pathway) }, content);
  button.onclick = () => choose(pathway);
  return button;
}

function holdsOf({ common, oneOf }) {
  if (common.length + oneOf.length === 0) return 'nothing';
  const link = common.length > 0 ? 'and one of ' : 'one of ';
  return [common.map(chip), oneOf.length > 0 && [html('span', { class: 'note' }, link), oneOf.map(chip)]];
}

function showSets() {
  const hasCosts = data.rows.some(row => row.cost !== null);
  const titles = ['genes', hasCosts && 'cost', 'hold', 'evidence'].filter(Boolean);
  const rows = data.rows.map(row => html('tr', {},
    html('td', {}, String(row.genes)),
    hasCosts && html('td', {}, row.cost),
    html('td', { class: 'holds' }, holdsOf(row)),
    html('td', { class: `evidence ${row.evidence === 'proved' ? 'done' : ''}` }, row.evidence)));
  $('#sets table').append(html('thead', {}, html('tr', {}, titles.map(title => html('th', {}, title)))), html('tbody', {}, rows));
  caption('sets', data.caption, data.pathways.length > 1 && onScreen(' Click a gene to see why its set works.'));
}

showSets();
$('#sets').hidden = data.rows.length === 0;
$('#sets').classList.toggle('wide', data.pathways.length === 0);
choose(0);
finishPage();
