package main

import "github.com/mbrostami/consistenthash/v2"

func main() {
	ring := consistenthash.New()
	for _, name := range readLines("BENCH_NODES") {
		ring.Add([]byte(name))
	}
	asKey := func(text string) []byte { return []byte(text) }
	serve(asKey, ring.Get, func(owner []byte) string { return string(owner) })
}
