<?php

// The PHP clients. None is given a command, so none connects.
// bench/README.md describes the protocol.

declare(strict_types=1);

// Predis 1 is older than PHP 8.
error_reporting(E_ALL & ~E_DEPRECATED);

function read_lines(string $variable): array
{
    return file(getenv($variable), FILE_IGNORE_NEW_LINES);
}

function processor_time(): int
{
    $usage = getrusage();
    $seconds = $usage['ru_utime.tv_sec'] + $usage['ru_stime.tv_sec'];
    return ($seconds * 1_000_000 + $usage['ru_utime.tv_usec'] + $usage['ru_stime.tv_usec']) * 1000;
}

// Each of these gives the library's own method from a key to an owner that prints as its name.

function memcache(string $scheme, array $names): Closure
{
    ini_set('memcache.hash_strategy', $scheme === 'php-memcache' ? 'consistent' : 'standard');
    $client = new Memcache();
    foreach ($names as $name) {
        [$host, $port] = explode(':', $name);
        $client->addServer($host, (int) $port, false);
    }
    return $client->findServer(...);
}

function redis_array(string $scheme, array $names): Closure
{
    $consistent = $scheme === 'phpredis-array-consistent';
    $array = new RedisArray($names, ['consistent' => $consistent, 'lazy_connect' => true]);
    return $array->_target(...);
}

function predis(string $scheme, array $names): Closure
{
    require 'Predis/Autoloader.php';
    Predis\Autoloader::register();
    $ring = $scheme === 'predis'
        ? new Predis\Cluster\Distributor\HashRing()
        : new Predis\Cluster\Distributor\KetamaRing();
    foreach ($names as $name) {
        $ring->add($name, Predis\Cluster\Distributor\HashRing::DEFAULT_WEIGHT);
    }
    return $ring->get(...);
}

$build = match (getenv('BENCH_LIBRARY')) {
    'php-memcache' => memcache(...),
    'phpredis' => redis_array(...),
    'predis' => predis(...),
};
$get = $build(getenv('BENCH_SCHEME'), read_lines('BENCH_NODES'));
$keys = read_lines('BENCH_KEYS');

echo "ready\n";
while (($request = fgets(STDIN)) !== false) {
    [$verb, $first, $count, $passes] = sscanf($request, '%s %d %d %d');
    $slice = array_slice($keys, $first, $count);
    if ($verb === 'owners') {
        echo implode(' ', array_map($get, $slice)), "\n";
        continue;
    }
    $start = processor_time();
    for ($pass = 0; $pass < $passes; $pass++) {
        foreach ($slice as $key) {
            $get($key);
        }
    }
    echo processor_time() - $start, "\n";
}
