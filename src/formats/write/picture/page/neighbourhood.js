// For a machine that is too large to draw: the present state, the edge that led to it, and the edges that leave it.
function drawNeighbourhood(machine, state, last) {
  const [CHARACTER, LINE, ROW, MAX_COLUMNS, MAX_ARROWS] = [7.3, 15, 58, 48, 24];
  const { arrows, states, texts, legend } = machine.captions;
  const picture = draw(document.createDocumentFragment(), "svg", { class: "picture neighbourhood" });
  const cut = (line) => (line.length > MAX_COLUMNS ? line.slice(0, MAX_COLUMNS - 1) + "…" : line);
  const widthOf = (lines, padding) => Math.max(...lines.map((line) => cut(line).length)) * CHARACTER + 2 * padding;
  const box = (group, lines, x, y, padding) => {
    const [width, height] = [widthOf(lines, padding), lines.length * LINE + padding];
    draw(group, "title", {}, lines.join("\n"));
    draw(group, "rect", { x: x - width / 2, y: y - height / 2, width, height, rx: padding * 0.8 });
    lines.forEach((line, place) => draw(group, "text", { x, y: y + (place - lines.length / 2 + 0.76) * LINE }, cut(line)));
  };
  const linesOf = (own) => [machine.states[own], states[own]].filter((line) => line !== null);
  const node = (own, x, y, look = "") => {
    const group = draw(picture, "g", { class: `node${own === 0 ? " initial" : ""}${look}`, "data-state": own });
    box(group, linesOf(own), x, y, 11);
  };
  const link = (from, [, text, to, look], path, head, x, y) => {
    const group = draw(picture, "g", { class: `link${look}`, "data-from": from, "data-to": to });
    draw(group, "path", { d: path });
    draw(group, "polygon", { points: head });
    box(group, [texts[text]], x, y, 4);
    return group;
  };

  const leaving = arrows[state].slice(0, MAX_ARROWS);
  const taken = last && arrows[last.from].find(([guard]) => holds(guard, last.values));
  const leftWidth = Math.max(widthOf(linesOf(state), 11), ...(taken ? [widthOf(linesOf(last.from), 11), widthOf([texts[taken[1]]], 4)] : []));
  const labelWidth = Math.max(0, ...leaving.map(([, text]) => widthOf([texts[text]], 4)));
  const targetWidth = Math.max(0, ...leaving.map(([, , to]) => widthOf(linesOf(to), 11)));
  const [x, y] = [14 + leftWidth / 2, 170];
  const labelX = 14 + leftWidth + 50 + labelWidth / 2;
  const targetX = labelX + labelWidth / 2 + 30 + targetWidth / 2;
  if (taken) {
    const tip = y - (linesOf(state).length * LINE + 11) / 2;
    link(last.from, taken, `M${x},40V${tip}`, `${x},${tip} ${x - 4},${tip - 9} ${x + 4},${tip - 9}`, x, 100).classList.add("active");
    node(last.from, x, 40);
  }
  leaving.forEach((arrow, place) => {
    const [row, bend, tip] = [y + place * ROW, 14 + leftWidth + 40, targetX - widthOf(linesOf(arrow[2]), 11) / 2];
    const path = `M${x},${y}C${bend - 20},${y} ${bend - 40},${row} ${bend},${row}H${tip}`;
    link(state, arrow, path, `${tip},${row} ${tip - 9},${row - 4} ${tip - 9},${row + 4}`, labelX, row);
    node(arrow[2], targetX, row);
  });
  node(state, x, y, " active");

  const hidden = arrows[state].length - leaving.length;
  const remarks = [`The neighbourhood of the present state, one of ${machine.states.length}.`, ...(hidden ? [`It has ${hidden} more edges.`] : []), ...legend];
  const top = y + Math.max(1, leaving.length) * ROW;
  const group = draw(picture, "g", { class: "legend" });
  remarks.forEach((line, place) => draw(group, "text", { x: 14, y: top + place * LINE }, line));
  const legendWidth = Math.min(80, Math.max(...remarks.map((line) => line.length))) * CHARACTER;
  picture.setAttribute("width", Math.max(targetX + targetWidth / 2, 14 + legendWidth) + 14);
  picture.setAttribute("height", top + remarks.length * LINE + 14);
  return picture;
}

