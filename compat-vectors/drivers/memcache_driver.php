<?php

// Drives PHP's memcache extension. findServer() neither resolves nor connects.

declare(strict_types=1);

require __DIR__ . '/serving.php';

serve(function (string $scheme, array $options, array $nodes): callable {
    ini_set('memcache.hash_strategy', $scheme === 'php-memcache' ? 'consistent' : 'standard');
    ini_set('memcache.hash_function', $options['hash'] ?? 'crc32');
    $client = new Memcache();
    $names = [];
    foreach ($nodes as [$name, $weight]) {
        [$host, $port] = host_and_port($name, 11211);
        $names["$host:$port"] = $name;
        $client->addServer($host, $port, false, $weight === '' ? 1 : (int) $weight);
    }
    return fn (string $key): string => $names[$client->findServer($key)];
});
