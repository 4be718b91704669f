// Drives node-hashring.
'use strict';

const fs = require('fs');
const HashRing = require('hashring');

const OPTIONS = {
  vnodes: 'vnode count',
  points_per_hash: 'replicas',
  default_port: 'default port',
};

const server = (name, weight, vnodes) => ({
  [name]: { ...(weight && { weight: +weight }), ...(vnodes && { vnodes: +vnodes }) },
});
const decode = (hex) => Buffer.from(hex, 'hex').toString();

const answers = [];
let algorithm, options, servers, ring;

const requests = {
  ring() {
    [algorithm, options, servers] = [undefined, {}, {}];
  },
  option(name, value) {
    if (name === 'hash') algorithm = value;
    else options[OPTIONS[name]] = +value;
  },
  node: (...fields) => Object.assign(servers, server(...fields)),
  build() {
    ring = new HashRing(servers, algorithm, options);
  },
  add: (...fields) => ring.add(server(...fields)),
  remove: (name) => ring.remove(name),
  swap: (from, to) => ring.swap(from, to),
  get: (key) => answers.push(ring.get(decode(key)) ?? ''),
  replicas: (key) => answers.push(ring.range(decode(key), 5).join('\t')),
  tokens: (key) => answers.push(ring.range(decode(key), 8, false).join('\t')),
};

for (const line of fs.readFileSync(0, 'utf8').split('\n').slice(0, -1)) {
  const [verb, ...fields] = line.split('\t');
  requests[verb](...fields);
}
console.log(answers.join('\n'));
