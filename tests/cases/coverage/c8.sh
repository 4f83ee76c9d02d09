# Right result: c8 reports the lines that a node program ran, from a script and from the node client, also confined and in virtual time.
. "$CASES/common.inc"
. "$CASES/../clients.inc"
PATH=${COVERAGE_TOOLS:?set it to what .ci/coverage-tools prints}:$PATH
with_node
cat > app.js <<'END'
function unused() {
  return 1;
}
console.log("ready");
process.stdin.once("data", () => process.exit());
END
cat > app.test.mjs <<'END'
import { test } from "node:test";
import { spawn } from "ttyproof";

test("never quits", async (t) => {
  const app = await spawn(["node", "app.js"], { test: t, strict: true, startTimeout: "60s" });
  await app.finally(() => app.press("Enter"));
  await app.see("ready");
});
END
cover() {
    c8 --include app.js --reporter lcovonly "$@"
}
has_run() {
    grep -x DA:4,1 coverage/lcov.info
    grep -x DA:2,0 coverage/lcov.info
    rm -r coverage
}

script 'node app.js'
NODE_V8_COVERAGE=raw loses 'ended at SIGTERM' ttyproof run t.proof
saves cover node --test app.test.mjs
has_run

echo 'process.on("SIGTERM", () => process.exit());' > coverage.cjs
script sandbox confine virtual-time "node $PWD/app.js"
NODE_OPTIONS="--require $PWD/coverage.cjs" saves cover ttyproof run t.proof
has_run
