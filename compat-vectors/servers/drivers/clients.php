<?php

// Predis and RedisArray, which are only asked, and the two session handlers, which connect.

declare(strict_types=1);

[$client, $scheme, $servers, $keys] = json_decode(stream_get_contents(STDIN));

function predis(string $scheme, array $servers): callable
{
    // Predis 1 is older than PHP 8.
    error_reporting(E_ALL & ~E_DEPRECATED);
    require 'Predis/Autoloader.php';
    Predis\Autoloader::register();
    $ring = $scheme === 'predis' ? null : new Predis\Cluster\Distributor\KetamaRing();
    $cluster = new Predis\Connection\Aggregate\PredisCluster(new Predis\Cluster\PredisStrategy($ring));
    $connections = array_map((new Predis\Connection\Factory())->create(...), $servers);
    array_map($cluster->add(...), $connections);
    return fn (string $key) => array_search($cluster->getConnectionByKey($key), $connections, true);
}

function redis_array(string $scheme, array $servers): callable
{
    $consistent = $scheme === 'phpredis-array-consistent';
    $array = new RedisArray($servers, ['lazy_connect' => true, 'consistent' => $consistent]);
    return fn (string $key) => array_search($array->_target($key), $servers, true);
}

function sessions(string $handler, string $scheme, string $servers): callable
{
    $settings = [
        'session.save_handler' => $handler,
        'session.save_path' => $servers,
        'session.use_cookies' => '0',
        'session.cache_limiter' => '',
        'memcached.sess_binary_protocol' => '0',
        'memcached.sess_locking' => '0',
        'memcached.sess_consistent_hash' => $scheme === 'libmemcached-modula' ? '0' : '1',
        'memcached.sess_consistent_hash_type' => $scheme === 'libmemcached' ? 'ketama_weighted' : 'ketama',
        'memcache.hash_strategy' => $scheme === 'php-memcache' ? 'consistent' : 'standard',
        'memcache.session_redundancy' => '1',
    ];
    array_map(ini_set(...), array_keys($settings), $settings);
    return fn (string $key) => session_id($key) !== false && session_start() && session_abort();
}

echo json_encode(array_map(match ($client) {
    'predis' => predis($scheme, $servers),
    'phpredis' => redis_array($scheme, $servers),
    'php-memcached' => sessions('memcached', $scheme, $servers),
    'php-memcache' => sessions('memcache', $scheme, $servers),
}, $keys));
