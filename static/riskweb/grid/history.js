// The steps that Undo takes back. Each is a list of changes to single cells:
//
//   row, column  the cell
//   before       its text until then
//   wrote        what the server stored, which Undo expects to find
//   details      the whole former cell, where its text does not show all of it

export class History {
  constructor(steps = []) {
    this.steps = steps;
  }

  add(changes) {
    if (changes.length) this.steps.push(changes);
  }

  /** The latest step in which `matters` holds for some change. */
  take(matters) {
    while (this.steps.length) {
      const changes = this.steps.pop().filter(matters);
      if (changes.length) return changes;
    }
    return [];
  }

  forget(changes) {
    if (!changes.length) return;
    const gone = new Set(changes);
    const steps = this.steps.map((step) => step.filter((change) => !gone.has(change)));
    this.steps = steps.filter((step) => step.length);
  }
}
