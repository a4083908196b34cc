// Stops `npm test` with a reason on a Node that runs holi but not Vitest, whose own error does not name the cause.
const [major, minor] = process.versions.node.split('.').map(Number);
const runsVitest = (major === 20 && minor >= 19) || (major === 22 && minor >= 12) || major > 22;

if (!runsVitest) {
  console.error(
    `The tests need Node 20.19 or a later 20, or Node 22.12 or later. This is Node ${process.versions.node}.`,
  );
  console.error('After changing Node, run `npm ci` once. holi itself needs only Node 20.');
  process.exit(1);
}
