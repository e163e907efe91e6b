// Why a set works, drawn in layers from the held genes at the top to the markers (Sugiyama's method, with barycentres).
/* exported showPathway */
/* global $, html, shape, label, box, rule, legend, draw, caption, range, sum, largest, shorten */
/* global INK, SOFT, GREY, PALE, BLUE, ORANGE, LETTER */
const NODE_HEIGHT = 26, LAYER_HEIGHT = 64, NODE_GAP = 14, MOST_LETTERS = 28, ORDERING_PASSES = 4;

// Each node comes right below its lowest cause, but one that is given moves down to just above its first effect.
function depthsOf(nodes) {
  const depths = [];
  for (const node of nodes) depths.push(largest([-1, ...node.because.map(cause => depths[cause])]) + 1);
  nodes.forEach((node, i) => {
    const effects = range(nodes.length).filter(other => nodes[other].because.includes(i));
    if (node.reason === 'Given' && effects.length > 0) depths[i] = Math.min(...effects.map(effect => depths[effect])) - 1;
  });
  return depths;
}

// A link gets a waypoint in each layer that it passes, which keeps it clear of the nodes there.
function layersOf(nodes) {
  const depths = depthsOf(nodes);
  const layers = range(largest(depths) + 1).map(() => []);
  const place = (depth, fields) => {
    const slot = { depth, width: 2, neighbours: [], ...fields };
    layers[depth].push(slot);
    return slot;
  };
  const slots = nodes.map((node, i) => {
    const text = shorten(node.text, MOST_LETTERS);
    return place(depths[i], { node, text, width: 22 + (LETTER + 0.6) * text.length });
  });
  const links = slots.flatMap(effect => effect.node.because.map(number => {
    const cause = slots[number];
    const path = [cause, ...range(effect.depth - cause.depth - 1).map(i => place(cause.depth + 1 + i)), effect];
    path.slice(1).forEach((slot, i) => {
      slot.neighbours.push(path[i]);
      path[i].neighbours.push(slot);
    });
    return path;
  }));
  return { layers, slots, links };
}

const widthOf = layer => sum(layer.map(slot => slot.width + NODE_GAP));

function centre(layer) {
  let x = -widthOf(layer) / 2;
  for (const slot of layer) {
    slot.x = x + (slot.width + NODE_GAP) / 2;
    x += slot.width + NODE_GAP;
  }
}

// Sorts each layer by the mean place of its neighbours in the one before, going down and up in turn.
function uncross(layers) {
  layers.forEach(centre);
  for (const pass of range(ORDERING_PASSES + 1)) {
    const direction = pass % 2 === 0 ? 1 : -1;
    for (const layer of direction > 0 ? layers : [...layers].reverse()) {
      for (const slot of layer) {
        const before = slot.neighbours.filter(other => other.depth === slot.depth - direction);
        slot.wanted = before.length > 0 ? sum(before.map(other => other.x)) / before.length : slot.x;
      }
      centre(layer.sort((a, b) => a.wanted - b.wanted));
    }
  }
}

const topOf = slot => 4 + slot.depth * LAYER_HEIGHT;
const dashes = isDashed => ({ 'stroke-dasharray': isDashed ? '5 4' : 'none' });

// A regulator that moves with its target activates it, and one that moves against it inhibits it.
function linkShape(path, endX) {
  const cause = path[0].node, effect = path.at(-1).node, endY = topOf(path.at(-1)) - 2;
  let x = path[0].x, y = topOf(path[0]) + NODE_HEIGHT, d = `M${x} ${y}`;
  for (const slot of path.slice(1)) {
    const [nextX, nextY, onTo] = slot.node ? [endX, endY - 7, endY - 2] : [slot.x, topOf(slot), topOf(slot) + NODE_HEIGHT];
    d += `C${x} ${(y + nextY) / 2} ${nextX} ${(y + nextY) / 2} ${nextX} ${nextY}V${onTo}`;
    [x, y] = [nextX, onTo];
  }
  const colour = cause.isOn === effect.isOn ? SOFT : ORANGE;
  return shape('g', { class: 'link' },
    shape('path', { d, fill: 'none', stroke: colour, 'stroke-width': 1.5, ...dashes(effect.reason !== 'Forced') }),
    cause.isOn === effect.isOn
      ? shape('path', { d: `M${endX - 4.5} ${endY - 8}h9l-4.5 9z`, fill: colour })
      : rule(endX - 6, endY - 2, endX + 6, endY - 2, colour, { 'stroke-width': 2.5 }));
}

// Several links share the top of a node, in the order in which they come in.
function linksInto(slot, links) {
  const arriving = links.filter(path => path.at(-1) === slot).sort((a, b) => a.at(-2).x - b.at(-2).x);
  const step = Math.min(20, (slot.width - 16) / arriving.length);
  return arriving.map((path, i) => linkShape(path, slot.x + step * (i - (arriving.length - 1) / 2)));
}

function nodeShape(slot) {
  const { node, x, width } = slot, top = topOf(slot);
  const fill = { Held: ORANGE, Given: PALE }[node.reason] ?? (node.isMarker ? BLUE : '#fff');
  const isDark = fill === ORANGE || fill === BLUE;
  const outline = { rx: NODE_HEIGHT / 2, stroke: node.isMarker ? BLUE : isDark ? fill : GREY, 'stroke-width': node.isMarker ? 2.5 : 1.3 };
  return shape('g', { class: `node ${node.reason.toLowerCase()}${node.isMarker ? ' marker' : ''}` },
    shape('title', {}, node.label ? `${node.text} (${node.label})` : node.text),
    box(x - width / 2, top, width, NODE_HEIGHT, fill, { ...outline, ...dashes(!isDark && node.reason === 'Pushed') }),
    label(x, top + NODE_HEIGHT / 2, slot.text, 'middle', { fill: isDark ? '#fff' : INK, 'font-size': 13, 'font-weight': isDark ? 700 : 400 }));
}

function keyOf(nodes, links, top, width) {
  const has = isSame => links.some(path => (path[0].node.isOn === path.at(-1).node.isOn) === isSame);
  const arrow = (x, y) => shape('path', { d: `M${x} ${y - 0.7}h6v-3.5l8 4.2l-8 4.2v-3.5h-6z`, fill: SOFT });
  const bar = (x, y) => shape('path', { d: `M${x} ${y}h12m0 -5v10`, stroke: ORANGE, 'stroke-width': 2 });
  return legend(4, top, width, [
    ['treated', ORANGE],
    nodes.some(node => node.reason === 'Given') && ['so from the start', PALE],
    ['marker', BLUE],
    has(true) && ['activator', arrow],
    has(false) && ['inhibitor', bar],
  ]);
}

function showPathway(pathway, leastWidth) {
  $('#why').hidden = !pathway;
  if (!pathway) return;
  const { layers, slots, links } = layersOf(pathway.nodes);
  uncross(layers);
  const width = Math.max(leastWidth, largest(layers.map(widthOf))), bottom = layers.length * LAYER_HEIGHT - 18;
  const key = keyOf(pathway.nodes, links, bottom, width);
  const treated = [...new Set(pathway.nodes.filter(node => node.reason === 'Held').map(node => node.text))];
  caption('why', html('b', {}, `${treated.join(', ')}. `), pathway.explanation);
  draw('pathway', 'The path from the treated genes to the markers', width, bottom + key.height,
    shape('g', { transform: `translate(${width / 2} 0)` }, slots.map(slot => linksInto(slot, links)), slots.map(nodeShape)), key.shapes);
}
