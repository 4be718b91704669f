package main

import (
	"context"
	"errors"
	"log"
	"net"
	"os"
	"time"

	"github.com/bradfitz/gomemcache/memcache"
	"github.com/cespare/xxhash/v2"
	"github.com/dgryski/go-jump"
	"github.com/golang/groupcache/consistenthash"
	"github.com/redis/go-redis/v9"
)

// Nothing is dialled: the ring is only asked for shards.
func serveRedis(names []string) {
	addresses := map[string]string{}
	for _, name := range names {
		addresses[name] = name
	}
	ring := redis.NewRing(&redis.RingOptions{
		Addrs:              addresses,
		HeartbeatFrequency: time.Hour,
		Dialer: func(context.Context, string, string) (net.Conn, error) {
			return nil, errors.ErrUnsupported
		},
	})
	get := func(key string) *redis.Client { return must(ring.GetShardClientForKey(key)) }
	serve(same, get, func(shard *redis.Client) string { return shard.Options().Addr })
}

func main() {
	names := readLines("BENCH_NODES")
	switch library := os.Getenv("BENCH_LIBRARY"); library {
	case "gomemcache":
		var list memcache.ServerList // the names are literal addresses, so it resolves none
		check(list.SetServers(names...))
		serve(same, func(key string) net.Addr { return must(list.PickServer(key)) }, net.Addr.String)
	case "groupcache":
		peers := consistenthash.New(50, nil)
		peers.Add(names...)
		serve(same, peers.Get, same)
	case "go-jump":
		get := func(key string) int32 { return jump.Hash(xxhash.Sum64String(key), len(names)) }
		serve(same, get, func(bucket int32) string { return names[bucket] })
	case "go-redis":
		serveRedis(names)
	case "grpc":
		serveGRPC(names)
	default:
		log.Fatalf("unknown library %s", library)
	}
}
