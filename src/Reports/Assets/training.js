// The training curves, with a line wherever exploration was boosted (EPB). Other runs are drawn thinner, in a colour for each choice of settings.
const RUN_COLOURS = [BLUE, AMBER, GREY, SKY, INK];

function drawTraining() {
  const history = data.history, boosts = history.filter((point, i) => point.boosts > (history[i - 1]?.boosts ?? 0));
  if (!(history.at(-1)?.updates > 0)) return caption('training', 'The neural network had made no update when this run was saved, so there are no curves. The protocols come from the search.');
  const others = data.beside, differences = [...new Set(['', ...others.map(run => run.difference)])];
  const colourOf = difference => RUN_COLOURS[differences.indexOf(difference) % RUN_COLOURS.length];
  const everyPoint = history.concat(...others.map(run => run.history));
  const [refined] = data.agents, updates = ticks(largest(everyPoint.map(point => point.updates)), 4, 1), width = FULL / 3, height = 190;
  const panels = [
    { title: 'Interventions, network alone', of: point => point.meanLength, beside: refined.meanLength },
    { title: 'Failures, network alone (%)', of: point => point.failureRate === null ? null : 100 * point.failureRate },
    { title: 'Loss', of: point => point.loss },
    { title: 'Exploration (ε)', of: point => point.epsilon },
    { title: 'Attractor states registered', of: point => point.attractors || null, least: 1 },
  ].map(panel => ({ ...panel, points: history.filter(point => panel.of(point) !== null) })).filter(panel => panel.points.length > 0);

  const dashed = { 'stroke-dasharray': '5 4', 'stroke-width': 1.3 };
  const flag = (x, top, bottom) => [rule(x, top, x, bottom, ORANGE), shape('path', { d: `M${x - 4.5} ${top}h9l-4.5 8z`, fill: ORANGE })];
  const parts = panels.map(({ title, of, beside, points, least }, p) => {
    const left = (p % 3) * width + 58, right = left + width - 84, top = Math.floor(p / 3) * height + 28, bottom = top + height - 72;
    const marks = ticks(largest([beside ?? 0, ...everyPoint.map(point => of(point) ?? 0)]), 4, least);
    const xOf = update => left + (right - left) * update / updates.at(-1), yOf = value => bottom - (bottom - top) * value / marks.at(-1);
    const curve = (all, style) => shape('polyline', {
      points: all.filter(point => of(point) !== null).map(point => `${xOf(point.updates).toFixed(1)},${yOf(of(point)).toFixed(1)}`).join(' '), fill: 'none', ...style,
    });
    return [
      label(left, top - 18, title, 'start', { 'font-weight': 700, 'font-size': 13 }),
      marks.map(mark => [rule(left, yOf(mark), right, yOf(mark)), label(left - 6, yOf(mark), mark >= 1000 ? whole(mark) : mark, 'end', { fill: SOFT })]),
      updates.map(update => label(xOf(update), bottom + 12, whole(update), 'middle', { fill: SOFT })),
      label((left + right) / 2, bottom + 27, 'updates', 'middle', { fill: SOFT }),
      boosts.map(boost => shape('g', { class: 'boost' }, flag(xOf(boost.updates), top - 9, bottom))),
      beside && rule(left, yOf(beside), right, yOf(beside), INK, dashed),
      others.map(run => curve(run.history, { class: 'other', stroke: colourOf(run.difference), 'stroke-width': 1.2 })),
      curve(points, { stroke: BLUE, 'stroke-width': 2 }),
      others.length === 0 && points.length <= 30 && points.map(point => shape('circle', { cx: xOf(point.updates), cy: yOf(of(point)), r: 2.8, fill: BLUE })),
    ];
  });
  const bottom = Math.ceil(panels.length / 3) * height;
  const key = legend(58, bottom, FULL, [
    panels.some(panel => panel.beside) && [refined.name.toLowerCase(), (x, y) => rule(x, y, x + 14, y, INK, dashed)],
    boosts.length > 0 && ['exploration boost (EPB)', (x, y) => flag(x + 6, y - 7, y + 7)],
    ...differences.map(difference => others.length > 0 && [difference || "this run's settings", colourOf(difference)]),
  ]);
  draw('curves', 'Training curves', FULL, bottom + key.height, parts, key.shapes);
  caption('training', 'A neural network learns to choose interventions, beside the search that gives the protocols. When a new attractor is found, its exploration is boosted (EPB): ',
    boosts.length > 0 ? `that happened ${history.at(-1).boosts === 1 ? 'once' : count(history.at(-1).boosts, 'time')}, at the orange lines.` : 'that did not happen in this run.',
    others.length > 0 && ` The thin lines are ${count(others.length, 'other run')}.`);
}
