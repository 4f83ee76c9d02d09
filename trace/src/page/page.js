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
  section.querySelector(".player figcaption").textContent = `Screen after step ${index + 1} of ${steps.length}`;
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
  if (isOurs && event.target.tagName !== "INPUT" && shownSection()) {
    event.preventDefault();
    keys[event.key]();
  }
});

document.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (scripts.includes(button)) showScript(scripts.indexOf(button));
  else if (button) showStep(shownSection(), stepsOf(shownSection()).indexOf(button));
});

document.querySelector("nav input").addEventListener("input", (event) => {
  const wanted = event.target.value.toLowerCase();
  scripts.forEach((button) => (button.parentElement.hidden = !button.title.toLowerCase().includes(wanted)));
});

showScript(0);
