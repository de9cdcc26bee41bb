// The five learners of spec/algorithms.md in JavaScript, speaking the protocol.
//
//     lipsearch conform --learner pricing -- node port.js
//
// It makes both open choices the other way from the reference: max S is checked first, and a
// boundary belongs to the cell below it.
"use strict";

function number(text) {
  const [numerator, denominator = 1] = String(text).split("/");
  return Number(numerator) / Number(denominator);
}

function defaultGrid(horizon, dimension) {
  let n = Math.max(1, Math.floor(horizon ** (1 / (dimension + 1))) - 1);
  while (BigInt(n) ** BigInt(dimension + 1) < BigInt(horizon)) n++;
  return n;
}

const length = ([low, high]) => high - low;
const midpoint = ([low, high]) => (low + high) / 2; // M1

// M2, M3
function cut([low, high], margin, tooHigh) {
  const guess = midpoint([low, high]);
  return tooHigh ? [low, Math.min(high, guess + margin)] : [Math.max(low, guess - margin), high];
}

// A cell is a generator: it yields guesses, receives signals, and returns its children's range.

function* absoluteCell(s, { margin, narrow, top, atFloor, rechecks }) {
  let settled = false;
  for (;;) {
    const upperFails = !(yield s[1]) && s[1] !== top; // A2, A4, A5
    const lowerFails = yield s[0]; // A1, A3
    const dubious = upperFails || lowerFails;
    if (settled && !dubious) continue; // A7
    let y = dubious ? [0, top] : [Math.max(0, s[0] - margin), Math.min(top, s[1] + margin)]; // A6, A8
    do {
      y = cut(y, margin, yield midpoint(y)); // A9
    } while (length(y) >= narrow && !(rechecks && length(y) >= 2 * narrow)); // R1
    settled = length(y) < narrow; // A11
    if (settled && !atFloor) return y; // A10
    s = y;
  }
}

function* uncheckedCell(y, { margin, narrow, atFloor }) {
  for (;;) {
    while (atFloor && length(y) < narrow) yield midpoint(y); // U3
    y = cut(y, margin, yield midpoint(y)); // U1
    if (!atFloor && length(y) < narrow) return y; // U2
  }
}

function* pricingCell(whole, { margin, narrow, top, schedule, unchecked }) {
  for (;;) {
    let y = whole;
    while (length(y) >= narrow) y = cut(y, margin, yield midpoint(y)); // P1, V1
    while (unchecked) yield y[0]; // V2
    for (let count = 1, surprised = false; !surprised; count++) {
      if (count > schedule) {
        surprised = !(yield y[1]) && y[1] !== top; // P3, P5, P6
        count = 0;
      } else {
        surprised = yield y[0]; // P2, P4
      }
    }
  }
}

function makeLearner({ learner, dimension, horizon, floor = true, ...settings }) {
  const lipschitz = number(settings.lipschitz);
  const pricing = learner.startsWith("pricing");
  const unchecked = learner.endsWith("unchecked");
  const grid = settings.grid ?? defaultGrid(horizon, dimension);
  const roots = pricing ? grid : dimension === 1 ? 8 : 1;
  const top = pricing || dimension === 1 ? lipschitz : 8 * lipschitz;
  const cells = new Map();
  let current;

  function makeCell(range, cuts) {
    const margin = lipschitz / cuts;
    const narrow = pricing
      ? number(settings.ready ?? 10) * margin
      : Math.max(4 * margin, (4 * lipschitz) / horizon);
    const play = (pricing ? pricingCell : unchecked ? uncheckedCell : absoluteCell)(range, {
      margin,
      narrow,
      top,
      unchecked,
      atFloor: floor && cuts >= horizon,
      rechecks: learner === "absolute-rechecking",
      schedule: settings.schedule ?? grid,
    });
    return { play, next: play.next() };
  }

  return {
    // G1
    guess(context) {
      for (let cuts = roots, range = [0, top]; ; cuts *= 2) {
        const key = `${cuts}:${context.map((x) => Math.max(0, Math.ceil(x * cuts) - 1))}`;
        if (!cells.has(key)) cells.set(key, makeCell(range, cuts));
        current = cells.get(key);
        if (!current.next.done) return current.next.value;
        range = current.next.value;
      }
    },
    observe(tooHigh) {
      current.next = current.play.next(tooHigh);
    },
  };
}

let game;
require("readline")
  .createInterface({ input: process.stdin })
  .on("line", (line) => {
    const message = JSON.parse(line);
    const reply = (answer) => console.log(JSON.stringify(answer));
    if (message.op === "start" && message.reading === "printed") {
      reply({ unsupported: "the printed reading" });
    } else if (message.op === "start") {
      game = makeLearner(message);
      reply({ ok: true });
    } else if (message.op === "guess") {
      reply({ guess: game.guess(message.context.map(number)) });
    } else if (message.op === "observe") {
      game.observe(message.signal === 1);
    }
  });
