// Drives the Go clients that are built from a whole list of nodes.
package main

import (
	"bufio"
	"cmp"
	"encoding/hex"
	"fmt"
	"log"
	"os"
	"strconv"
	"strings"
)

type node struct {
	name, label string
	weight      int
}

// A builder gives the ring's look-up, and what to call when done with it.
type builder func(options map[string]string, nodes []node) (owner func(string) string, done func())

var builders = map[string]builder{
	"gomemcache":     serverList,
	"groupcache":     peerMap,
	"go-redis":       redisRing,
	"jump":           jumpHash,
	"grpc-ring-hash": ringHashChannel,
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func number(text, otherwise string) int {
	return must(strconv.Atoi(cmp.Or(text, otherwise)))
}

func nothing() {}

func main() {
	answers := bufio.NewWriter(os.Stdout)
	defer answers.Flush()
	var (
		build   builder
		options map[string]string
		nodes   []node
		owner   func(string) string
	)
	done := nothing
	for requests := bufio.NewScanner(os.Stdin); requests.Scan(); {
		switch fields := strings.Split(requests.Text(), "\t"); fields[0] {
		case "ring":
			done()
			build, options, nodes = builders[fields[1]], map[string]string{}, nil
		case "option":
			options[fields[1]] = fields[2]
		case "node":
			nodes = append(nodes, node{name: fields[1], weight: number(fields[2], "1"), label: fields[4]})
		case "build":
			owner, done = build(options, nodes)
		case "get":
			fmt.Fprintln(answers, owner(string(must(hex.DecodeString(fields[1])))))
		default:
			log.Fatalf("unknown request %q", fields)
		}
	}
}
