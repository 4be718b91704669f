<?php

// Drives Predis's client-side sharding. A connection opens only for a command, and none is sent.

declare(strict_types=1);

require __DIR__ . '/serving.php';
require 'Predis/Autoloader.php';

use Predis\Cluster\Distributor\HashRing;
use Predis\Cluster\Distributor\KetamaRing;
use Predis\Cluster\PredisStrategy;
use Predis\Connection\Parameters;
use Predis\Connection\StreamConnection;

// Predis 1 is older than PHP 8.
error_reporting(E_ALL & ~E_DEPRECATED);
Predis\Autoloader::register();

const CLUSTER = Predis\Client::VERSION[0] === '1'
    ? Predis\Connection\Aggregate\PredisCluster::class
    : Predis\Connection\Cluster\PredisCluster::class;

function parameters(string $name): array
{
    if (str_starts_with($name, '/')) {
        return ['scheme' => 'unix', 'path' => $name];
    }
    return array_combine(['host', 'port'], host_and_port($name, 6379));
}

serve(function (string $scheme, array $options, array $nodes): callable {
    $replicas = (int) ($options['vnodes'] ?? HashRing::DEFAULT_REPLICAS);
    $ring = $scheme === 'predis' ? new HashRing($replicas) : new KetamaRing();
    $cluster = new (CLUSTER)(new PredisStrategy($ring));
    foreach ($nodes as [$name, $weight]) {
        $settings = ['alias' => $name] + ($weight === '' ? [] : ['weight' => +$weight]);
        $cluster->add(new StreamConnection(new Parameters(parameters($name) + $settings)));
    }
    return fn (string $key): string => $cluster->getConnectionByKey($key)->getParameters()->alias;
});
