{% include "desk/requests.js" %}
{% include "report/painter.js" %}
{% include "report/map.js" %}

// Placing a home: she finds its street by name, and clicks the map.

const SAME_STREET_M = 300;

/** The bounds of each street that these pieces make up, since many lanes share a name. */
function boundsOfEach(pieces) {
  const touch = (a, b) => [0, 1].every((axis) => Math.max(a[axis] - b[axis + 2], b[axis] - a[axis + 2]) < SAME_STREET_M);
  const corners = ([left, top, right, bottom]) => [[left, top], [right, bottom]];
  let found = [];
  for (const { bounds } of pieces) {
    const near = found.filter((other) => touch(bounds, other));
    found = [...found.filter((other) => !near.includes(other)), boundsOf([bounds, ...near].flatMap(corners))];
  }
  const fromCentre = ([left, top, right, bottom]) => Math.hypot(left + right, top + bottom);
  return found.sort((a, b) => fromCentre(a) - fromCentre(b));
}

function showStreets() {
  const drawing = document.querySelector("#drawing");
  if (!drawing) return;
  const data = JSON.parse(drawing.textContent);
  const streets = data.streets.map(([main, name, steps]) => ({ main, name, ...decodeLine(steps) }));
  const day = { ...data, streets, routes: [], visits: [] };
  const map = new RouteMap(document.querySelector("canvas"), day, { onScale() {} });
  if (data.home) map.mark(data.home);
  map.onPoint = (point) => {
    document.querySelector("[name=position]").value = map.positionOf(point);
    map.mark(point);
  };
  const names = [...new Set(streets.map(({ name }) => name).filter(Boolean))].sort();
  document.querySelector("#streets").replaceChildren(...names.map((name) => new Option(name)));
  const nextButton = document.querySelector("#next-street");
  let namesakes = [];
  nextButton.onclick = () => {
    namesakes.push(namesakes.shift());
    map.fit(namesakes[0]);
  };
  document.querySelector("#street").oninput = ({ target }) => {
    const typed = target.value.trim().toLowerCase();
    const alike = names.filter((name) => name.toLowerCase().includes(typed));
    const name = alike.length === 1 ? alike[0] : alike.find((each) => each.toLowerCase() === typed);
    namesakes = boundsOfEach(streets.filter((street) => name && street.name === name));
    nextButton.hidden = namesakes.length < 2;
    if (name) map.fit(namesakes[0]);
  };
  document.querySelector("#zoom-in").onclick = () => map.zoom(2);
  document.querySelector("#zoom-out").onclick = () => map.zoom(1 / 2);
}

document.addEventListener("loaded", showStreets);
