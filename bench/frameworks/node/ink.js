// An Ink list that moves with Down and Up.
import { Box, Text, render, useInput } from 'ink';
import { createElement, useState } from 'react';

const colours = ['red', 'green', 'blue'];

function List() {
  const [at, setAt] = useState(0);
  useInput((_, key) => {
    if (key.downArrow) setAt(Math.min(colours.length - 1, at + 1));
    if (key.upArrow) setAt(Math.max(0, at - 1));
  });
  const rows = colours.map((colour, row) =>
    createElement(Text, { key: colour }, (row === at ? '> ' : '  ') + colour),
  );
  return createElement(Box, { flexDirection: 'column', borderStyle: 'round', width: 30 }, rows);
}

render(createElement(List));
