// memjs, which connects only when it is given a command.
'use strict';

const [, , servers, keys] = JSON.parse(require('fs').readFileSync(0, 'utf8'));
const client = require('memjs').Client.create(servers);
console.log(JSON.stringify(keys.map((key) => client.servers.indexOf(client.server(key)))));
