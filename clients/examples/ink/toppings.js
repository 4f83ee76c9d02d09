// Down moves, Space ticks, and Enter orders.

import { Text, render, useApp, useInput } from "ink";
import { createElement, useState } from "react";

const TOPPINGS = ["olives", "onions", "peppers"];

function Toppings() {
  const [at, setAt] = useState(0);
  const [ticked, setTicked] = useState(TOPPINGS.map(() => false));
  const { exit } = useApp();
  useInput((input, key) => {
    if (key.downArrow) setAt((at + 1) % TOPPINGS.length);
    if (input === " ") setTicked(ticked.with(at, !ticked[at]));
    if (key.return) exit();
  });
  return TOPPINGS.map((name, row) =>
    createElement(Text, { key: name, bold: row === at }, `[${ticked[row] ? "x" : " "}] ${name}`),
  );
}

await render(createElement(Toppings)).waitUntilExit();
console.log("Ordered.");
