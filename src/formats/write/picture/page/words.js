// A branch of a covering tree spells a word of the language as long as its nodes cover. After that it is filler.
function spelled(machine, steps) {
  const { names } = machine.writes;
  const labels = [names[machine.tree.root], ...steps.map((step) => setIn(machine.writes, step.written))];
  return labels.join(names.every((name) => name.length === 1) ? "" : ", ");
}

// The shortest words, each with the steps of one branch that spells it. Of those that begin a longer one, only that is kept.
function coveredWords(machine, limit) {
  const branches = [[]];
  const words = new Map([[spelled(machine, []), []]]);
  const prefixes = new Set();
  for (const steps of branches) {
    if (words.size - prefixes.size >= limit || steps.length >= 12 || branches.length > 20000) break;
    for (const read of lettersOf(machine.reads)) {
      const longer = [...steps, takeStep(machine, steps.at(-1)?.to ?? 0, read)];
      if (!machine.tree.isCovering[longer.at(-1).to]) continue;
      branches.push(longer);
      prefixes.add(spelled(machine, steps));
      if (!words.has(spelled(machine, longer))) words.set(spelled(machine, longer), longer);
    }
  }
  return [...words].filter(([word]) => !prefixes.has(word));
}

function describeBranch(machine, steps) {
  const firstFiller = steps.findIndex((step) => !machine.tree.isCovering[step.to]);
  if (firstFiller < 0) return `This branch spells the word ${spelled(machine, steps)} of the language.`;
  return `This branch spells the word ${spelled(machine, steps.slice(0, firstFiller))} of the language, and then goes on with filler.`;
}

