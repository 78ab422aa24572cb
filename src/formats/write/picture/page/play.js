// The user's play against one machine.
class Play {
  constructor(machine, picture, view) {
    Object.assign(this, { machine, picture, view, steps: [], showsWhole: !machine.captions });
    byId("switches").replaceChildren();
    // Each gives the truth values of one signal.
    this.switches = machine.reads.signals.map((signal, place) => {
      const label = add(byId("switches"), "label");
      const onchange = () => this.showStatus();
      if (signal.type) {
        label.append(` ${signal.name} `);
        const chooser = addChooser(label, signal, 0, { onchange });
        return () => spelling(signal, chooser.number);
      }
      const type = machine.reads.areLetters ? "radio" : "checkbox";
      const control = add(label, "input", { type, name: "read", checked: type === "radio" && place === 0, onchange });
      label.append(" " + signal.name);
      return () => control.checked;
    });
    const changing = (change) => () => {
      change();
      this.show();
      byId("scroller").scrollLeft = byId("scroller").scrollWidth;
    };
    byId("step").onclick = changing(() => this.steps.push(this.nextStep()));
    byId("undo").onclick = changing(() => this.steps.pop());
    byId("reset").onclick = changing(() => { this.steps = []; });
    byId("save").onclick = () => save(this.trace(), "run.traces");
    byId("extent").hidden = !machine.captions;
    byId("extent").onclick = () => {
      this.showsWhole = !this.showsWhole;
      this.showPosition();
    };
    byId("role").textContent = machine.tree ? "Walk down the tree" : `You play the ${machine.isEnvironment ? "system" : "environment"}`;
    byId("language").hidden = !machine.tree;
    for (const [textContent, steps] of machine.tree ? coveredWords(machine, 24) : []) {
      add(byId("words"), "button", { textContent, onclick: changing(() => { this.steps = structuredClone(steps); }) });
    }
    this.show();
  }

  get state() {
    return this.steps.at(-1)?.to ?? 0;
  }

  nextStep() {
    return takeStep(this.machine, this.state, this.switches.flatMap((values) => values()));
  }

  // What the machine did after a corrected step says nothing of what it should do there.
  get example() {
    const first = this.steps.findIndex((step) => step.wanted.some((value, place) => value !== step.written[place]));
    return first < 0 ? this.steps : this.steps.slice(0, first + 1);
  }

  trace() {
    const { reads, writes, isEnvironment } = this.machine;
    const spell = (step) => {
      const sides = [braces(reads, step.read), braces(writes, step.wanted)];
      return (isEnvironment ? sides.reverse() : sides).join("");
    };
    return this.example.map(spell).join(" # ");
  }

  // The new truth values start at this place.
  correct(number, place, values) {
    const step = this.steps[number];
    if (this.machine.writes.areLetters) step.wanted = step.wanted.map((_, other) => other === place);
    else step.wanted.splice(place, values.length, ...values);
    const { scrollLeft } = byId("scroller");
    this.showTrace();
    byId("scroller").scrollLeft = scrollLeft;
    byId(`written-${place}-${number}`).focus({ preventScroll: true });
  }

  show() {
    this.showStatus();
    for (const id of ["undo", "reset", "save"]) byId(id).disabled = this.steps.length === 0;
    byId("loss").textContent = this.machine.isEnvironment ? loss(answer.rules, this.steps) : "";
    this.showTrace();
    this.showPosition();
  }

  showStatus() {
    const { states, writes, isEnvironment, movesFirst, tree } = this.machine;
    const next = this.nextStep();
    let status = `Step ${this.steps.length + 1}, in state ${states[this.state]}.`;
    if (!next) status += " The machine has no edge for this.";
    else if (movesFirst) status += ` The ${isEnvironment ? "environment" : "machine"} sets ${setIn(writes, next.written)}.`;
    byId("status").textContent = tree ? `${status} ${describeBranch(this.machine, this.steps)}` : status;
    byId("step").disabled = !next;
  }

  showTrace() {
    const isCut = this.example.length < this.steps.length;
    byId("hint").textContent = this.machine.isEnvironment ? "" : isCut
      ? `The trace ends with the first corrected step, ${this.example.length}.`
      : "Click an output in the waveform to correct it.";
    byId("trace").value = this.trace();
    this.showWaveform();
  }

  // Arrows between the same states differ in their look, and the lines of one arrow in their letters. In the top of a
  // tree, the whole branch is lit.
  showPosition() {
    const { machine, picture, view } = this;
    byId("extent").textContent = this.showsWhole ? "Neighbourhood" : "Overview";
    if (!this.showsWhole) return view.show(drawNeighbourhood(machine, this.state, this.steps.at(-1)));
    for (const lit of picture.querySelectorAll(".active")) lit.classList.remove("active");
    const light = (from, { values }) => {
      const arrow = machine.arrows.find((own) => own.from === from && own.lines.some((guard) => holds(guard, values)));
      if (!arrow) return undefined;
      const between = picture.querySelectorAll(`.link[data-from="${from}"][data-to="${arrow.to}"]`);
      const link = [...between].find((own) => own.getAttribute("class") === `link${arrow.look}`);
      link.classList.add("active");
      for (const line of link.querySelectorAll("text")) line.classList.toggle("active", holds(arrow.lines[line.dataset.line], values));
      return arrow.to;
    };
    let node = this.state;
    if (machine.tree?.isUnfolded) node = this.steps.reduce(light, 0);
    else if (this.steps.length > 0) light(this.steps.at(-1).from, this.steps.at(-1));
    const present = picture.querySelector(`.node[data-state="${node}"]`);
    present?.classList.add("active");
    view.show(picture);
    view.follow(present);
  }

  showWaveform() {
    const { reads, writes, states, isEnvironment } = this.machine;
    const table = byId("waveform");
    table.replaceChildren();
    const addRow = (textContent, addCell) => {
      const row = add(table, "tr");
      add(row, "th", { textContent, scope: "row" });
      this.steps.forEach((step, number) => addCell(row, step, number));
    };
    const addLevel = (row, isHigh) => add(row, "td", { className: isHigh ? "high" : "", ariaLabel: isHigh ? "1" : "0" });
    addRow("step", (row, _, number) => add(row, "th", { textContent: number + 1 }));
    addRow("state", (row, step) => add(row, "th", { textContent: states[step.from] }));
    const addValue = (row, signal, values) => signal.type
      ? add(row, "td", { className: "value", textContent: valueOf(signal, values) ?? values.slice(signal.start, signal.end).map(Number).join("") })
      : addLevel(row, values[signal.start]);
    const addRead = () => reads.signals.forEach((signal) => addRow(signal.name, (row, step) => addValue(row, signal, step.read)));
    if (!isEnvironment) addRead();
    writes.signals.forEach((signal) => addRow(signal.name, (row, { wanted, written }, number) => {
      const { name, start, end } = signal;
      const cell = addValue(row, signal, wanted);
      cell.classList.toggle("corrected", String(wanted.slice(start, end)) !== String(written.slice(start, end)));
      if (isEnvironment) return;
      const properties = { id: `written-${start}-${number}`, title: `Correct ${name} in step ${number + 1}` };
      if (!signal.type) return add(cell, "button", { ...properties, onclick: () => this.correct(number, start, [!wanted[start]]) });
      cell.replaceChildren();
      const chooser = addChooser(cell, signal, numberOf(signal, wanted), properties);
      chooser.onchange = () => this.correct(number, start, spelling(signal, chooser.number));
    }));
    if (isEnvironment) addRead();
  }
}

