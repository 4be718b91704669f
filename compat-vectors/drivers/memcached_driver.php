<?php

// Drives PHP's memcached extension. getServerByKey() neither resolves nor connects.

declare(strict_types=1);

const SETTINGS = [
    'libmemcached' => [Memcached::OPT_LIBKETAMA_COMPATIBLE, true],
    'libmemcached-unweighted' => [Memcached::OPT_DISTRIBUTION, Memcached::DISTRIBUTION_CONSISTENT],
];

while (($line = fgets(STDIN)) !== false) {
    $fields = explode("\t", rtrim($line, "\n"));
    switch ($fields[0]) {
        case 'ring':
            $client = new Memcached();
            $client->setOption(...SETTINGS[$fields[1]]);
            $names = $servers = [];
            break;
        case 'node':
            preg_match('/^(.*?)(?::(\d+))?$/', $fields[1], $parts);
            [$host, $port] = [$parts[1], (int) ($parts[2] ?? 11211)];
            $names["$host:$port"] = $fields[1];
            $servers[] = [$host, $port, (int) $fields[2]];
            break;
        case 'build':
            $client->addServers($servers);
            break;
        case 'get':
            $server = $client->getServerByKey(hex2bin($fields[1]));
            echo $server ? $names["{$server['host']}:{$server['port']}"] : '', "\n";
            break;
        default:
            throw new ValueError("unknown request $line");
    }
}
