/** @type {(root: ParentNode, selector: string) => HTMLElement[]} */
const all = (root, selector) => Array.from(root.querySelectorAll(selector));
/** @type {(root: ParentNode, selector: string) => HTMLElement} */
const one = (root, selector) => root.querySelector(selector);

const tests = all(document, ".tests button");
const sections = all(document, "main > section");
const search = /** @type {HTMLInputElement} */ (one(document, "[type=search]"));
const outcomes = /** @type {HTMLInputElement[]} */ (all(document, ".outcomes input"));
const missing = one(document, ".missing");

/** @param {HTMLElement[]} buttons */
const currentOf = (buttons) => buttons.findIndex((button) => button.hasAttribute("aria-current"));
const shownSection = () => sections[currentOf(tests)];
/** @param {HTMLElement} section */
const stepsOf = (section) => all(section, ".steps button");
const listedTests = () => tests.filter((button) => !button.parentElement.hidden);
const chosenOutcome = () => outcomes.find((input) => input.checked).value;

/**
 * @param {HTMLElement[]} buttons
 * @param {number} index
 */
function setCurrent(buttons, index) {
  buttons[currentOf(buttons)]?.removeAttribute("aria-current");
  buttons[index]?.setAttribute("aria-current", "true");
}

// Scrolling

/** @param {Element} element */
const topOf = (element) => element.getBoundingClientRect().top;

/**
 * How far a box has to scroll, across and down, to show the start of an element. What is in view
 * stays where it is. The rest comes to the middle, so that its surroundings show too.
 * @param {Element} element
 * @param {Element} box
 * @returns {[number, number]}
 */
function distanceTo(element, box) {
  const [inner, outer] = [element, box].map((it) => it.getBoundingClientRect());
  const covered = one(box, ".numbers")?.getBoundingClientRect().width ?? 0;
  /** @type {(start: number, length: number, room: number) => number} */
  const along = (start, length, room) => {
    const shown = Math.min(length, room / 2);
    return start >= -1 && start + shown <= room + 1 ? 0 : start - (room - shown) / 2;
  };
  return [
    along(inner.left - outer.left - covered, inner.width, box.clientWidth - covered),
    along(inner.top - outer.top, inner.height, box.clientHeight),
  ];
}

/**
 * @param {Element | undefined} element
 * @param {Element} box
 */
function reveal(element, box) {
  if (element) box.scrollBy(...distanceTo(element, box));
}

/**
 * The two screens of a comparison scroll as one. One that has only followed must not lead in turn,
 * which would stop the other's smooth scrolling.
 * @param {HTMLElement} box
 */
function scrollTwin(box) {
  /** @param {Element} it */
  const placeOf = (it) => `${it.scrollLeft},${it.scrollTop}`;
  if (box.dataset.followed === placeOf(box)) return;
  const twin = all(box.closest(".compare"), ".screen").find((it) => it !== box);
  twin.scrollTo(box.scrollLeft, box.scrollTop);
  twin.dataset.followed = placeOf(twin);
  delete box.dataset.followed;
}

/**
 * Goes to the next difference that is out of view. After the last comes the first.
 * @param {HTMLElement} section
 */
function showDifference(section, { isFirst = false } = {}) {
  const box = one(section, ".actual .screen");
  if (!box) return;
  const marks = all(box, ".mark, .gap");
  /** @param {Element} mark */
  const isHidden = (mark) => distanceTo(mark, box).some(Boolean);
  const last = marks.indexOf(one(box, ".visited"));
  const next = (!isFirst && marks.slice(last + 1).find(isHidden)) || marks[0];
  marks.forEach((mark) => mark.classList.toggle("visited", mark === next));
  // The box may reach below the window, so the first difference goes well up in it.
  if (isFirst && next) box.scrollTop += topOf(next) - topOf(box) - box.clientHeight / 3;
  reveal(next, box);
  delete box.dataset.followed;
  scrollTwin(box);
  one(section, ".next").hidden = next === marks[0] && !marks.some(isHidden);
}

/** @param {HTMLElement} section */
function showTextDifference(section) {
  const box = one(section, ".failure pre");
  if (box) reveal(one(box, "mark") ?? one(box, "del, ins"), box);
}

// Tests and steps

/**
 * @param {HTMLElement} section
 * @param {number} wanted
 */
function showStep(section, wanted) {
  const steps = stepsOf(section);
  if (steps.length === 0) return;
  const index = Math.max(0, Math.min(wanted, steps.length - 1));
  const { frame, caption } = steps[index].dataset;
  const player = one(section, ".player");
  const before = one(player, ".frames > :not([hidden]) .screen");
  const place = { left: before?.scrollLeft ?? 0, top: before?.scrollTop ?? 0 };
  // A page that got shorter would move the list away from under the mouse.
  player.style.minHeight = `${player.offsetHeight}px`;
  setCurrent(steps, index);
  all(player, ".frames > div").forEach((it, at) => (it.hidden = at !== Number(frame)));
  one(player, "figcaption").textContent = `Step ${index + 1} of ${steps.length}${caption}`;
  const box = one(player, ".frames > :not([hidden]) .screen");
  if (box && box !== before) {
    box.scrollTo(place);
    reveal(one(box, ".change"), box);
  }
  if (before === document.activeElement) box?.focus({ preventScroll: true });
}

/** @param {number} by */
function moveStep(by) {
  const section = shownSection();
  goToStep(section, currentOf(stepsOf(section)) + by);
  one(section, ".player")?.scrollIntoView({ block: "nearest" });
}

/**
 * For a step that the mouse has not picked, and that may be out of view.
 * @param {HTMLElement} section
 * @param {number} index
 */
function goToStep(section, index) {
  showStep(section, index);
  const [list, step] = all(section, ".steps, .steps [aria-current]");
  reveal(step, list);
  if (list?.contains(document.activeElement)) step.focus({ preventScroll: true });
}

/**
 * The failed step, or else the first.
 * @param {HTMLElement} section
 */
function usualStep(section) {
  const failed = stepsOf(section).findIndex((step) => step.className === "failed");
  return Math.max(failed, 0);
}

/**
 * With no button, none is shown. With no step, the test is as it was last seen.
 * @param {HTMLElement | undefined} button
 * @param {number} [step]
 */
function showTest(button, step) {
  const isOther = button !== tests[currentOf(tests)];
  shownSection()?.setAttribute("hidden", "");
  setCurrent(tests, tests.indexOf(button));
  missing.hidden = true;
  const section = shownSection();
  if (!section) return;
  section.hidden = false;
  const last = currentOf(stepsOf(section));
  goToStep(section, step ?? (last < 0 ? usualStep(section) : last));
  if (!isOther) return;
  showDifference(section, { isFirst: true });
  showTextDifference(section);
  if (topOf(section) < 0) section.scrollIntoView();
}

/**
 * @param {HTMLElement | undefined} button
 * @param {number} [step]
 */
function goToTest(button, step) {
  showTest(button, step);
  reveal(button, one(document, ".tests"));
}

/** @param {number} by */
function moveTest(by) {
  const listed = listedTests();
  const next = listed[currentOf(listed) + by];
  if (next) goToTest(next);
}

// Lists the tests that have the chosen outcome, and every word of the search in their name.
function filter() {
  /** @param {string} text */
  const fold = (text) => text.normalize().toLowerCase();
  const [words, outcome] = [fold(search.value).split(/\s+/), chosenOutcome()];
  for (const button of tests) {
    const hasWords = words.every((word) => fold(button.title).includes(word));
    button.parentElement.hidden = !hasWords || (outcome !== "" && button.className !== outcome);
  }
  for (const group of all(document, ".variants")) {
    group.hidden = !one(group, "li:not([hidden])");
  }
  one(document, ".none").hidden = listedTests().length > 0;
}

// The address, as in #test=menu.proof&step=3&filter=menu&outcome=failed

function writeAddress({ isNewEntry = false } = {}) {
  const section = shownSection();
  const step = section ? currentOf(stepsOf(section)) : -1;
  const parts = {
    test: tests[currentOf(tests)]?.title,
    step: step >= 0 ? String(step + 1) : "",
    filter: search.value,
    outcome: chosenOutcome(),
  };
  const query = new URLSearchParams(Object.entries(parts).filter(([, value]) => value));
  const address = `#${query}`.replaceAll("%2F", "/");
  if (address === location.hash) return;
  if (isNewEntry) history.pushState(null, "", address);
  else history.replaceState(null, "", address);
}

function readAddress() {
  const query = new URLSearchParams(location.hash.slice(1));
  search.value = query.get("filter") ?? "";
  (outcomes.find((input) => input.value === query.get("outcome")) ?? outcomes[0]).checked = true;
  filter();
  const name = query.get("test");
  const named = tests.find((button) => button.title === name);
  // A link may be older than the page, and the test's outcome another by now.
  if (named?.parentElement.hidden) {
    [search.value, outcomes[0].checked] = ["", true];
    filter();
  }
  const button = named ?? listedTests()[0];
  const section = sections[tests.indexOf(button)];
  const usual = section && usualStep(section);
  const number = Number.parseInt(query.get("step"), 10);
  const step = named && !Number.isNaN(number) ? number - 1 : usual;
  goToTest(button, step);
  if (step !== usual) one(section, ".player")?.scrollIntoView({ block: "nearest" });
  missing.hidden = name === null || named !== undefined;
  missing.textContent = missing.hidden ? "" : `This report has no test named ${name}.`;
}

// Events

/** @param {Event} event */
const targetOf = (event) => /** @type {HTMLElement} */ (event.target);

/** @type {Record<string, () => void>} */
const keys = {
  ArrowLeft: () => moveStep(-1),
  ArrowUp: () => moveStep(-1),
  ArrowRight: () => moveStep(1),
  ArrowDown: () => moveStep(1),
  k: () => moveTest(-1),
  j: () => moveTest(1),
  n: () => showDifference(shownSection()),
};

/**
 * Whether the browser's own use of an arrow key comes first, which is mostly to scroll.
 * @param {string} key
 * @param {Element} target
 */
function isArrowTaken(key, target) {
  if (target.matches("[type=radio]")) return true;
  if (key === "ArrowUp" || key === "ArrowDown") return !target.closest(".steps");
  const box = target.closest(".screen, pre");
  return box !== null && box.scrollWidth > box.clientWidth;
}

document.addEventListener("keydown", (event) => {
  const [key, target] = [event.key, targetOf(event)];
  const hasModifier = event.altKey || event.ctrlKey || event.metaKey;
  if (!keys[key] || hasModifier || target === search || !shownSection()) return;
  if (key.startsWith("Arrow") && isArrowTaken(key, target)) return;
  event.preventDefault();
  keys[key]();
  // Browsers limit how often the address may change, so a key that is held does so at its end.
  if (!event.repeat) writeAddress();
});

document.addEventListener("keyup", (event) => {
  if (keys[event.key] && location.hash && missing.hidden) writeAddress();
});

document.addEventListener("click", (event) => {
  const target = targetOf(event);
  // After a click on an outcome, the arrow keys are still for the steps.
  if (target.matches("[type=radio]:not(:focus-visible)")) target.blur();
  const [button, section] = [target.closest("button"), shownSection()];
  if (tests.includes(button)) {
    showTest(button);
    writeAddress({ isNewEntry: true });
  } else if (button?.closest(".steps")) {
    showStep(section, stepsOf(section).indexOf(button));
    writeAddress();
  } else if (button) {
    showDifference(section);
  }
});

one(document, "nav").addEventListener("input", (event) => {
  if (targetOf(event).closest(".fit")) return;
  filter();
  const listed = listedTests();
  if (currentOf(listed) < 0) goToTest(listed[0]);
  writeAddress();
});

// A diff that the reader opens takes the arrow keys.
for (const details of all(document, ".failure details")) {
  one(details, "summary").addEventListener("click", () => {
    requestAnimationFrame(() => {
      if (!details.hasAttribute("open")) return;
      showTextDifference(details.closest("section"));
      one(details, "pre").focus({ preventScroll: true });
    });
  });
}

for (const box of all(document, ".compare .screen")) {
  box.addEventListener("scroll", () => scrollTwin(box));
}

addEventListener("hashchange", readAddress);
readAddress();
