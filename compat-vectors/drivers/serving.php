<?php

// The drivers' side of the protocol, for those written in PHP.

declare(strict_types=1);

/**
 * $build takes the scheme, the options, and the nodes as [name, weight] with '' for no weight.
 * It gives a function from a key to its owner's name.
 */
function serve(callable $build): void
{
    ob_start(chunk_size: 1 << 16);
    while (($line = fgets(STDIN)) !== false) {
        $fields = explode("\t", rtrim($line, "\n"));
        match ($fields[0]) {
            'ring' => [$scheme, $options, $nodes] = [$fields[1], [], []],
            'option' => $options[$fields[1]] = $fields[2],
            'node' => $nodes[] = [$fields[1], $fields[2]],
            'build' => $owner = $build($scheme, $options, $nodes),
            'get' => print $owner(hex2bin($fields[1])) . "\n",
        };
    }
}

/** @return array{string, int} */
function host_and_port(string $name, int $default_port): array
{
    preg_match('/^(.*?)(?::(\d+))?$/', $name, $parts);
    return [$parts[1], (int) ($parts[2] ?? $default_port)];
}
