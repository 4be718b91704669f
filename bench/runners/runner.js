// npm's hashring, with its default cache, and memjs. bench/README.md describes the protocol.
"use strict";

const fs = require("node:fs");
const readline = require("node:readline");

// Parsing makes each line a string of its own; `split` alone gives slices of the file, which are
// slower as property names.
function readLines(path) {
  return JSON.parse(JSON.stringify(fs.readFileSync(path, "utf8").trimEnd().split("\n")));
}

const keys = readLines(process.env.BENCH_KEYS);
const nodes = readLines(process.env.BENCH_NODES);

const libraries = {
  hashring() {
    const ring = new (require("hashring"))(nodes);
    return (key) => ring.get(key);
  },
  memjs() {
    // Stand-in servers, so that nothing connects.
    const client = new (require("memjs").Client)(nodes.map((name) => ({ name })));
    return (key) => client.server(key).name;
  },
};

const get = libraries[process.env.BENCH_LIBRARY]();
const owners = keys.map(() => "");

function run(first, count) {
  for (let i = 0; i < count; i++) {
    owners[i] = get(keys[first + i]);
  }
}

console.log("ready");
readline.createInterface({ input: process.stdin }).on("line", (request) => {
  const [verb, ...numbers] = request.split(" ");
  const [first, count, passes] = numbers.map(Number);
  const start = process.cpuUsage();
  for (let pass = 0; pass < passes; pass++) {
    run(first, count);
  }
  const { user, system } = process.cpuUsage(start);
  const elapsed = (user + system) * 1000;
  console.log(verb === "owners" ? owners.slice(0, count).join(" ") : String(elapsed));
});
