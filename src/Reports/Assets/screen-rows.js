// The rows of a screen: looking one up, and putting it in words.
/* global data, html, percent, interval, whole */
/* exported rowOf, nameOf, resultOf, boundsOf, valueText, synergyText, isClear, tipOf, tableOf */
const keyOf = holds => holds.toSorted((a, b) => a - b).join();
const rowsByKey = new Map(data.rows.map(row => [keyOf(row.holds), row]));
const rowOf = (...holds) => rowsByKey.get(keyOf(holds));
const nameOf = row => row.holds.map(hold => data.holds[hold]).join(', ') || 'untreated';

// What ranks the sets: the share of cells that reach the target, or a readout.
const isByShare = data.ranked === null;
const resultOf = row => isByShare ? row.success.estimate : row.readouts[data.ranked].value;

function boundsOf(row) {
  if (isByShare) return [row.success.low, row.success.high];
  const { value, error } = row.readouts[data.ranked];
  return [value - 1.96 * error, value + 1.96 * error];
}

// The rounding is that of ScreenAnswer.cs.
function figure({ value, error }) {
  if (error > 0.05) return value.toFixed(1);
  return value.toFixed(error > 0.005 || error === 0 ? 2 : 3);
}

const shareText = ({ success }) => percent(success.estimate, success.runs);
const valueText = row => isByShare ? shareText(row) : figure(row.readouts[data.ranked]);
const isClear = ({ value, error }) => Math.abs(value) > 2 * error;

function synergyText({ synergy }) {
  if (!synergy) return '';
  const size = isByShare ? `${Math.round(100 * synergy.value) || 0} points` : figure(synergy);
  return (synergy.value > 0 ? '+' : '') + size;
}

function tipOf(row) {
  return [
    nameOf(row),
    `${shareText(row)} reach the target (${interval(row.success)})`,
    ...data.readouts.map((name, i) => `${name}: ${figure(row.readouts[i])}`),
    row.synergy && `synergy: ${synergyText(row)}${isClear(row.synergy) ? '' : ', within the noise'}`,
  ].filter(Boolean).join('\n');
}

// The head and the body of a table.
function tableOf(rows) {
  const hasUnsettled = rows.some(row => row.unsettled > 0);
  const line = (tag, cells) => html('tr', {}, cells.map(text => html(tag, {}, text)));
  const cellsOf = row => [
    nameOf(row), shareText(row), interval(row.success), ...row.readouts.map(figure), synergyText(row), whole(row.success.runs),
    ...hasUnsettled ? [whole(row.unsettled)] : []];
  return [
    html('thead', {}, line('th', ['hold', 'reach the target', '95% interval', ...data.readouts, 'synergy', 'cells', ...hasUnsettled ? ['unsettled'] : []])),
    html('tbody', {}, rows.map(row => line('td', cellsOf(row)))),
  ];
}
