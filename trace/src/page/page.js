const all = (root, selector) => [...root.querySelectorAll(selector)];
const scripts = all(document, "nav li button");
const sections = all(document, "main > section");
const currentOf = (buttons) => buttons.findIndex((button) => button.hasAttribute("aria-current"));
const shownSection = () => sections[currentOf(scripts)];
const stepsOf = (section) => all(section, ".steps button");

function mark(buttons, index) {
  buttons[currentOf(buttons)]?.removeAttribute("aria-current");
  buttons[index].setAttribute("aria-current", "true");
}

function showStep(section, wanted) {
  const steps = stepsOf(section);
  if (steps.length === 0) return;
  const index = Math.max(0, Math.min(wanted, steps.length - 1));
  const step = steps[index];
  mark(steps, index);
  all(section, ".frames > div").forEach((frame, at) => (frame.hidden = at !== Number(step.dataset.frame)));
  section.querySelector(".player figcaption").textContent = `Step ${index + 1} of ${steps.length}${step.dataset.caption}`;
  const list = section.querySelector(".steps");
  list.scrollTop = step.offsetTop - list.clientHeight / 2;
}

function showScript(index) {
  if (!sections[index]) return;
  shownSection()?.setAttribute("hidden", "");
  mark(scripts, index);
  const section = sections[index];
  section.hidden = false;
  const steps = stepsOf(section);
  const failed = steps.findIndex((step) => step.classList.contains("failed"));
  showStep(section, currentOf(steps) >= 0 ? currentOf(steps) : Math.max(failed, 0));
  scripts[index].scrollIntoView({ block: "nearest" });
}

function moveScript(by) {
  const listed = scripts.filter((button) => !button.parentElement.hidden);
  showScript(scripts.indexOf(listed[currentOf(listed) + by]));
}

function moveStep(by) {
  const section = shownSection();
  showStep(section, currentOf(stepsOf(section)) + by);
  section.querySelector(".player")?.scrollIntoView({ block: "nearest" });
}

const keys = {
  ArrowLeft: () => moveStep(-1),
  ArrowUp: () => moveStep(-1),
  ArrowRight: () => moveStep(1),
  ArrowDown: () => moveStep(1),
  k: () => moveScript(-1),
  j: () => moveScript(1),
};

document.addEventListener("keydown", (event) => {
  const isOurs = keys[event.key] && !event.altKey && !event.ctrlKey && !event.metaKey;
  const isForField = event.target.type === "search" || (event.target.type === "radio" && event.key.startsWith("Arrow"));
  if (isOurs && !isForField && shownSection()) {
    event.preventDefault();
    keys[event.key]();
  }
});

document.addEventListener("click", (event) => {
  // After a click on an outcome, the arrow keys are still for the steps.
  if (event.target.type === "radio" && event.target.matches(":not(:focus-visible)")) event.target.blur();
  const button = event.target.closest("button");
  if (scripts.includes(button)) showScript(scripts.indexOf(button));
  else if (button) showStep(shownSection(), stepsOf(shownSection()).indexOf(button));
});

function filter() {
  const text = document.querySelector("nav > input").value.toLowerCase();
  const outcome = document.querySelector(".outcomes :checked").value;
  const matches = (button) => button.title.toLowerCase().includes(text) && (!outcome || button.className === outcome);
  scripts.forEach((button) => (button.parentElement.hidden = !matches(button)));
  all(document, ".variants").forEach((group) => (group.hidden = !all(group, "button").some(matches)));
  const listed = scripts.filter(matches);
  document.querySelector(".none").hidden = listed.length > 0;
  document.querySelector("main").hidden = listed.length === 0;
  if (currentOf(listed) < 0) showScript(scripts.indexOf(listed.find((it) => it.className === "failed") ?? listed[0]));
}

document.querySelector("nav").addEventListener("input", filter);
filter();
