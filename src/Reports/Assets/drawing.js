// What all figures share. Text always goes in as text nodes, and styles as attributes, so that a saved SVG looks the same.
// Blue against orange, and light against dark, stay apart in every common kind of colour blindness.
const INK = '#1b2733', SOFT = '#55626f', LINE = '#dbe1e8', PALE = '#e9eef3', GREY = '#93a1af', BLUE = '#14568f', SKY = '#8fc1e6', AMBER = '#f0a830', ORANGE = '#c85a00';
const HALF = 520, FULL = 1100, LETTER = 6.9;
const $ = selector => document.querySelector(selector);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, typeof value === 'number' ? +value.toFixed(2) : value);
  element.append(...children.flat(Infinity).filter(Boolean));
  return element;
}

const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const shape = (tag, attributes = {}, ...children) => fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
const label = (x, y, text, anchor = 'start', more = {}) => shape('text', { x, y, dy: '.35em', 'text-anchor': anchor, ...more }, String(text));
const upright = (x, y, text, anchor = 'start', more = {}) => label(0, 0, text, anchor, { transform: `translate(${x.toFixed(1)} ${y.toFixed(1)}) rotate(-90)`, ...more });
const box = (x, y, width, height, colour, more = {}) => shape('rect', { x, y, width, height, fill: colour, ...more });
const rule = (x1, y1, x2, y2, stroke = LINE, more = {}) => shape('line', { x1, y1, x2, y2, stroke, ...more });
const caption = (section, ...text) => $(`#${section} .caption`).replaceChildren(...text.filter(Boolean));
const onScreen = text => html('span', { class: 'screen' }, text);

// Many squares as one path a colour, which keeps 90,000 of them quick.
function tiles() {
  const paths = new Map();
  return {
    add(x, y, width, height, colour) {
      if (!paths.has(colour)) paths.set(colour, []);
      paths.get(colour).push(`M${+x.toFixed(2)} ${+y.toFixed(2)}h${+width.toFixed(2)}v${+height.toFixed(2)}h${-width.toFixed(2)}z`);
    },
    shapes: () => [...paths].map(([colour, parts]) => shape('path', { d: parts.join(''), fill: colour })),
  };
}

// Entries are [text, colour], or [text, (x, y) => shape]. It wraps at the width, and says how high it came out.
function legend(left, top, width, entries) {
  let x = left, y = top + 8;
  const shapes = entries.filter(Boolean).map(([text, mark]) => {
    const room = 30 + text.length * 5.9;
    if (x > left && x + room - 12 > width) [x, y] = [left, y + 19];
    const entry = [typeof mark === 'string' ? box(x, y - 6, 12, 12, mark, { rx: 2 }) : mark(x, y), label(x + 17, y, text, 'start', { fill: SOFT })];
    x += room;
    return entry;
  });
  return { shapes, height: y - top + 12 };
}

// Round values from 0 to at least the largest.
function ticks(most, wanted = 4, least = 0) {
  if (!(most > 0)) return [0, 1];
  const rough = Math.max(least, most / wanted), power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find(factor => factor * power >= rough * 0.9999);
  return range(Math.max(1, Math.ceil(most / step - 1e-9)) + 1).map(i => +(i * step).toPrecision(12));
}

function draw(id, title, width, height, ...parts) {
  const svg = shape('svg', {
    viewBox: `0 0 ${Math.ceil(width)} ${Math.ceil(height)}`, width: Math.ceil(width), height: Math.ceil(height), role: 'img', 'aria-label': title,
    'font-family': 'Helvetica, Arial, sans-serif', 'font-size': 12, fill: INK,
  }, box(0, 0, width, height, '#fff'), parts);
  const save = html('button', { class: 'save', type: 'button', 'aria-label': `Save as SVG: ${title}` }, 'Save SVG');
  save.onclick = () => {
    const address = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(svg)], { type: 'image/svg+xml' }));
    html('a', { href: address, download: `${id}.svg` }).click();
    setTimeout(() => URL.revokeObjectURL(address), 60000);
  };
  $(`#${id}`).replaceChildren(save, svg);
  return svg;
}

// at(x, y), in the figure's units, gives { tip, pick } for what lies there.
function pointAt(svg, at) {
  const tip = $('#tip');
  const under = event => {
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    return at(point.x, point.y);
  };
  svg.onmousemove = event => {
    const found = under(event);
    tip.hidden = !found;
    svg.classList.toggle('pickable', Boolean(found?.pick));
    if (!found) return;
    tip.textContent = found.tip;
    tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - 360))}px`;
    tip.style.top = `${Math.min(event.clientY + 16, innerHeight - tip.offsetHeight - 4)}px`;
  };
  svg.onmouseleave = () => { tip.hidden = true; };
  svg.onclick = event => under(event)?.pick?.();
}
