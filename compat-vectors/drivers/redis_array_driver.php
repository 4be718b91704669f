<?php

// Drives phpredis's RedisArray. With lazy_connect, _target() neither resolves nor connects.

declare(strict_types=1);

require __DIR__ . '/serving.php';

serve(function (string $scheme, array $options, array $nodes): callable {
    $settings = ['lazy_connect' => true, 'consistent' => $scheme === 'phpredis-array-consistent'];
    return (new RedisArray(array_column($nodes, 0), $settings))->_target(...);
});
