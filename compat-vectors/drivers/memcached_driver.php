<?php

// Drives PHP's memcached extension. getServerByKey() neither resolves nor connects.

declare(strict_types=1);

require __DIR__ . '/serving.php';

const SETTINGS = [
    'libmemcached' => [Memcached::OPT_LIBKETAMA_COMPATIBLE => true],
    'libmemcached-unweighted' => [
        Memcached::OPT_DISTRIBUTION => Memcached::DISTRIBUTION_CONSISTENT,
    ],
    'libmemcached-modula' => [],
];

serve(function (string $scheme, array $options, array $nodes): callable {
    $client = new Memcached();
    $client->setOptions(SETTINGS[$scheme]);
    if (isset($options['hash'])) {
        $hash = strtoupper(str_replace('one_at_a_time', 'default', $options['hash']));
        $client->setOption(Memcached::OPT_HASH, constant("Memcached::HASH_$hash"));
    }
    $names = $servers = [];
    foreach ($nodes as [$name, $weight]) {
        [$host, $port] = host_and_port($name, 11211);
        $names["$host:$port"] = $name;
        $servers[] = [$host, $port, (int) $weight];
    }
    $client->addServers($servers);
    return function (string $key) use ($client, $names): string {
        $server = $client->getServerByKey($key);
        return $server ? $names["{$server['host']}:{$server['port']}"] : '';
    };
});
