import assert from "node:assert/strict";
import { test } from "node:test";

import { isInView, open, origins, sh, texts, textSize, visible, write } from "./support.js";

const range = (count, of) => Array.from({ length: count }, (_, index) => of(index + 1));
const golden = (rows) => rows.map((row) => `  |${row}\n`).join("");
const wideRow = (number, end = "same") => `${String(number).padEnd(190, ".")}${end}`;
const wideRows = (ends) => range(49, (number) => wideRow(number, ends[number]));
const numbers = (count) => range(count, String);
const LONG = `tests/${"folder/".repeat(20)}end.proof`;
const ODD = "tests/odd &#%+=ü name.proof";

write({
  "wide.txt": wideRows({ 16: "new", 48: "new" }).join("\n"),
  "tests/wide.proof": `size 200x50\nspawn cat ../wide.txt\nscreen\n${golden(wideRows({}))}`,
  "tests/scrollback.proof": `size 20x5\nspawn seq 1003\nscreen scrollback\n${golden([...numbers(1001), "x", "1003"])}`,
  "tests/tall.proof": `size 20x3\nspawn seq 2\nscreen\n${golden(["1", "2", "", "", "extra"])}`,
  "tests/tall-sized.proof": `env S=qqqq\nsize 20x3\nspawn sh -c 'stty -echo; read x; seq 2'\ntype-secret S\npress Enter\nscreen\n  size 20x3\n${golden(["1", "2", "", "", "extra"])}`,
  "tests/too-wide.proof": `size 5x3\nspawn printf abcde\nscreen\n  |abcdee\n`,
  "tests/inserted.proof": `spawn printf 'warning\\nName: Ann\\nSaved 3 files\\nend'\nscreen\n${golden(["Name: Ann", "Saved 2 files", "end"])}`,
  "tests/removed.proof": `spawn printf 'a\\nb\\nc'\nscreen\n${golden(["a", "", "b", "c"])}`,
  "tests/style.proof": `spawn printf 'a \\033[31mred'\nscreen styled\n  |a red\n  style row=0 col=2 "red" green\n`,
  "tests/cursor.proof": `spawn printf abc\nscreen\n  |abc\n  cursor row=0 col=1\n`,
  "tests/steps.proof": `spawn cat\n${range(60, (it) => `type "${it} "\n`).join("")}`,
  "tests/wide-steps.proof": `size 200x4\nspawn cat\nsend "${".".repeat(190)}"\ntype "X"\n`,
  [LONG]: "spawn true\nexit 0\n",
  "tests/markup.proof": `spawn printf '</svg><script>document.title="changed"</script>'\n`,
  [ODD]: `spawn cat\ntype "a"\ntype "b"\n`,
});
sh("ttyproof run tests --quick --report out", 1);

const variants = `matrix n ${numbers(30).join(" ")}\nspawn test \${n} != 29\nexit 0\n`;
write({ "many/a.proof": variants, "many/b.proof": variants });
sh("ttyproof run many --report variants", 1);

const at = (name) => ({ hash: `#test=tests/${name}.proof` });
const place = async (page) => [
  ...(await texts(page, "h2")),
  ...(await texts(page, ".player figcaption")).map((it) => it.split(" of ")[0]),
];
const scrollOf = (locator) => locator.evaluate((it) => [it.scrollLeft, it.scrollTop]);

/** The rows of one side of the comparison that have a mark, each with the marked columns. */
function marked(page, side) {
  return visible(page, `.${side} .mark`).evaluateAll((marks) =>
    marks.map((mark) => {
      const [x, width] = [mark.x, mark.width].map((it) => it.baseVal.value / 9);
      return `${mark.parentElement.textContent} ${x}..${x + width}`;
    }),
  );
}

for (const [kind, origin] of Object.entries(origins)) {
  test(`the address keeps the test, the step and the filter (${kind})`, async (t) => {
    const page = await open(t, "out", { origin });
    const first = await place(page);
    await page.getByTitle(ODD).click();
    await page.keyboard.press("ArrowRight");
    await page.getByRole("searchbox").fill("odd");
    await page.getByText("passed", { exact: true }).first().click();
    const link = new URL(page.url()).hash;
    await page.reload();
    assert.deepEqual(await place(page), [ODD, "Step 2"]);
    assert.deepEqual(await texts(page, ".tests .name"), [ODD]);
    assert.ok(await page.getByRole("radio", { name: "passed" }).isChecked());
    await page.goBack();
    await visible(page, "h2").getByText(first[0]).waitFor();
    assert.deepEqual(await place(page), first);
    await page.evaluate((hash) => (location.hash = hash), link);
    await visible(page, "h2").getByText(ODD).waitFor();
    assert.deepEqual(await place(page), [ODD, "Step 2"]);
  });
}

test("a link to a step shows it, and a wrong link says so", async (t) => {
  const page = await open(t, "out", { hash: "#test=tests/steps.proof&step=55&outcome=failed" });
  assert.deepEqual(await place(page), ["tests/steps.proof", "Step 55"]);
  assert.ok(await isInView(visible(page, ".steps [aria-current]")));
  const lost = await open(t, "out", { hash: "#test=<b>%E0&step=-3&outcome=x" });
  assert.match((await texts(lost, ".missing"))[0], /no test named <b>/);
  assert.deepEqual(await place(lost), ["tests/cursor.proof", "Step 2"]);
});

test("a difference beyond the screen is shown and marked", async (t) => {
  const page = await open(t, "out");
  for (const [name, expected, actual] of [
    ["scrollback", ["x 0..4"], ["1002 0..4"]],
    ["tall", [" 0..20", " 0..20", "extra 0..20"], []],
    ["tall-sized", [" 0..20", " 0..20", "extra 0..20"], []],
    ["too-wide", ["abcdee 5..6"], ["abcde 5..6"]],
    ["style", ["ared 2..5"], ["ared 2..5"]],
    ["cursor", ["abc 1..2", "abc 3..4"], ["abc 1..2", "abc 3..4"]],
  ]) {
    await page.getByTitle(`tests/${name}.proof`).click();
    assert.deepEqual(await marked(page, "expected"), expected, name);
    assert.deepEqual(await marked(page, "actual"), actual, name);
    assert.ok(await isInView(visible(page, ".expected .mark").last()), name);
  }
});

test("inserted and removed rows are aligned", async (t) => {
  const page = await open(t, "out", at("inserted"));
  const heights = (text) =>
    visible(page, ".compare .cells text")
      .filter({ hasText: text })
      .evaluateAll((all) => all.map((it) => it.getBoundingClientRect().top));
  assert.deepEqual(await marked(page, "expected"), ["Saved 2 files 6..7"]);
  assert.deepEqual(await marked(page, "actual"), ["warning 0..40", "Saved 3 files 6..7"]);
  assert.deepEqual(await texts(page, ".expected .numbers text"), ["0", "-1", "2"]);
  assert.deepEqual(await texts(page, ".actual .numbers text"), ["+0", "1", "+2", "3"]);
  const [left, right] = await heights("Name");
  assert.equal(left, right);
  await page.getByTitle("tests/removed.proof").click();
  assert.deepEqual(await marked(page, "expected"), [" 0..40"]);
  assert.equal(await visible(page, ".actual .gap").count(), 1);
});

test("a wide screen stays readable, and scrolls to each difference", async (t) => {
  const page = await open(t, "out", at("wide"));
  const marks = (index) =>
    Promise.all(
      [".expected", ".actual"].map((it) => isInView(visible(page, `${it} .mark`).nth(index))),
    );
  for (const picture of await visible(page, ".cells, .frames svg").all()) {
    assert.ok((await textSize(picture)) > 10.9);
  }
  assert.deepEqual(
    [await marks(0), await marks(-1)],
    [
      [true, true],
      [false, false],
    ],
  );
  await visible(page, ".next").click();
  assert.deepEqual(await marks(-1), [true, true]);
  await page.keyboard.press("n");
  assert.deepEqual(await marks(0), [true, true]);
  assert.ok(await page.evaluate(() => document.body.scrollWidth <= innerWidth));
  await page.getByLabel("Shrink screens to fit").check();
  assert.deepEqual(
    [await marks(0), await marks(-1)],
    [
      [true, true],
      [true, true],
    ],
  );
});

test("a step scrolls its screen to what it has changed", async (t) => {
  const page = await open(t, "out", at("wide-steps"));
  await page.getByRole("button", { name: "X" }).click();
  const box = visible(page, ".frames .screen");
  assert.ok(
    await box.evaluate((it) => it.scrollLeft + it.clientWidth >= (it.scrollWidth * 191) / 200),
  );
});

test("the arrow keys scroll a diff, and else step", async (t) => {
  const page = await open(t, "out", at("wide"));
  const before = await place(page);
  const scrolls = async (box, key, axis) => {
    const start = (await scrollOf(box))[axis];
    await page.keyboard.press(key);
    const moved = ([it, along, from]) => [it.scrollLeft, it.scrollTop][along] < from;
    await page.waitForFunction(moved, [await box.elementHandle(), axis, start]);
  };
  await visible(page, ".actual .screen").click();
  await scrolls(visible(page, ".expected .screen"), "ArrowLeft", 0);
  await scrolls(visible(page, ".expected .screen"), "ArrowUp", 1);
  await visible(page, "summary").click();
  await visible(page, "pre:focus").waitFor();
  await scrolls(visible(page, "pre"), "ArrowLeft", 0);
  assert.deepEqual(await place(page), before);

  await page.getByTitle("tests/steps.proof").click();
  await page.keyboard.press("ArrowRight");
  await visible(page, ".steps button").nth(4).click();
  await page.keyboard.press("ArrowDown");
  await visible(page, ".frames .screen").click();
  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await place(page), ["tests/steps.proof", "Step 7"]);
});

test("a click leaves the list of steps where it is, and a key follows the step", async (t) => {
  const page = await open(t, "out", at("steps"));
  const step = visible(page, ".steps button").nth(16);
  const before = await step.boundingBox();
  await page.mouse.click(before.x + 50, before.y + 5);
  assert.deepEqual(await place(page), ["tests/steps.proof", "Step 17"]);
  assert.deepEqual(await step.boundingBox(), before);
  for (let count = 0; count < 10; count++) await page.keyboard.down("ArrowDown");
  await page.keyboard.up("ArrowDown");
  assert.ok(await isInView(visible(page, ".steps [aria-current]")));
  assert.match(page.url(), /step=27$/);
});

test("the keys go through tests and screens, where text stays text", async (t) => {
  const page = await open(t, "out", at("markup"));
  assert.match((await texts(page, ".frames svg"))[0], /^<\/svg><script>/);
  assert.match(await page.title(), /^ttyproof: 5 passed, 9 failed$/);
  const seen = [];
  for (const key of ["j", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft"]) {
    await page.keyboard.press(key);
    seen.push(...(await texts(page, ".frames svg")));
  }
  assert.deepEqual(seen, ["", "a", "ab", "ab", "a"]);
  await page.keyboard.press("k");
  assert.deepEqual(await texts(page, "h2"), ["tests/markup.proof"]);
  const [box, name] = await Promise.all(
    [".name", "bdi"].map((it) => page.getByTitle(LONG).locator(it).boundingBox()),
  );
  assert.ok(name.x < box.x && name.x + name.width <= box.x + box.width + 1, "its end shows");
});

test("the filter takes words in any order, and spaces around them", async (t) => {
  const page = await open(t, "out");
  for (const [words, names] of [
    ["cursor ", ["tests/cursor.proof"]],
    ["  STEPS  wide", ["tests/wide-steps.proof"]],
    ["u\u0308 name", [ODD]],
    ["wide nothing", []],
  ]) {
    await page.getByRole("searchbox").fill(words);
    assert.deepEqual(await texts(page, ".tests .name"), names);
    assert.deepEqual(await texts(page, "h2, .none"), names.length ? names : ["No test matches."]);
  }
});

for (const size of [{ height: 720 }, { height: 260 }, { width: 700, height: 300 }]) {
  test(`failures are in sight among passing variants, ${JSON.stringify(size)}`, async (t) => {
    const page = await open(t, "variants", size);
    const failures = await page.locator(".tests .failed").all();
    assert.deepEqual(await Promise.all(failures.map(isInView)), [true, true]);
    await page.getByTitle("many/b.proof[n=30]").click();
    assert.deepEqual(await texts(page, "h2"), ["many/b.proof[n=30]"]);
  });
}

test("an interrupted run says so, and lists what did not start", async (t) => {
  const passes = "spawn true\nexit 0\n";
  write({
    "cut/a.proof": passes,
    "cut/b.proof": "timeout 60m\nspawn sh -c 'echo > ../started; cat'\nexit 0\n",
    "cut/c.proof": `matrix n 1 2\n${passes}`,
  });
  sh("mkfifo started; ttyproof run cut -j1 --report cut & cat started; kill $!; wait $!", 130);
  const page = await open(t, "cut");
  assert.equal(
    await page.title(),
    "ttyproof: interrupted after 1 passed, 1 failed; 2 did not start",
  );
  await page.locator(".outcomes").getByText("not started").click();
  assert.deepEqual(await texts(page, ".tests .name"), ["cut/c.proof", "n=1", "n=2"]);
  assert.deepEqual(await texts(page, ".badge"), ["not started"]);
});

test("the explorer's screens are readable, and each has an address", async (t) => {
  write({
    "menu.sh": 'echo Commands: more; while read x; do [ "$x" = more ] && echo Deeper; done',
  });
  const options = "--unconfined --seed 1 --inputs 300 --size 200x40 --never resize -o f.proof";
  sh(`ttyproof explore ${options} --report explored -- sh menu.sh`, 0);
  const page = await open(t, "explored", { hash: "#screen-2", width: 900, height: 400 });
  assert.ok(await isInView(page.locator(":target .screen")));
  assert.ok((await textSize(page.locator(":target svg"))) > 10.9);
  assert.ok(await page.evaluate(() => document.body.scrollWidth <= innerWidth));
});
