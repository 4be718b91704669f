// Drives memjs, which connects only when it is given a command.
'use strict';

const fs = require('fs');
const { Client } = require('memjs');

const answers = [];
let servers, client;

const requests = {
  ring: () => (servers = []),
  node: (name) => servers.push({ name }),
  build: () => (client = new Client(servers)),
  get: (key) => answers.push(client.server(Buffer.from(key, 'hex').toString()).name),
};

for (const line of fs.readFileSync(0, 'utf8').split('\n').slice(0, -1)) {
  const [verb, ...fields] = line.split('\t');
  requests[verb](...fields);
}
console.log(answers.join('\n'));
