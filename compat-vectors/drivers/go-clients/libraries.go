package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net"
	"net/netip"
	"slices"
	"time"

	"github.com/bradfitz/gomemcache/memcache"
	"github.com/cespare/xxhash/v2"
	"github.com/dgryski/go-jump"
	"github.com/golang/groupcache/consistenthash"
	"github.com/redis/go-redis/v9"
)

func serverList(_ map[string]string, nodes []node) (func(string) string, func()) {
	var servers []string
	for _, node := range nodes {
		// SetServers would look any other name up.
		if _, err := netip.ParseAddrPort(node.name); err != nil {
			log.Fatalf("%s is not a literal address", node.name)
		}
		servers = append(servers, slices.Repeat([]string{node.name}, node.weight)...)
	}
	var list memcache.ServerList
	check(list.SetServers(servers...))
	return func(key string) string { return must(list.PickServer(key)).String() }, nothing
}

func peerMap(options map[string]string, nodes []node) (func(string) string, func()) {
	peers := consistenthash.New(number(options["vnodes"], "50"), nil)
	var names []string
	for _, node := range nodes {
		names = append(names, node.name)
	}
	peers.Add(names...)
	return peers.Get, nothing
}

func jumpHash(_ map[string]string, nodes []node) (func(string) string, func()) {
	return func(key string) string {
		return nodes[jump.Hash(xxhash.Sum64String(key), len(nodes))].name
	}, nothing
}

// The addresses only tell the shards apart: nothing is dialled.
func redisRing(_ map[string]string, nodes []node) (func(string) string, func()) {
	addresses, names := map[string]string{}, map[string]string{}
	for index, node := range nodes {
		address := fmt.Sprintf("127.0.0.1:%d", index+1)
		addresses[node.name], names[address] = address, node.name
	}
	ring := redis.NewRing(&redis.RingOptions{
		Addrs:              addresses,
		HeartbeatFrequency: time.Hour,
		Dialer: func(context.Context, string, string) (net.Conn, error) {
			return nil, errors.ErrUnsupported
		},
	})
	owner := func(key string) string {
		return names[must(ring.GetShardClientForKey(key)).Options().Addr]
	}
	return owner, func() { check(ring.Close()) }
}
