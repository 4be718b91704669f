// The Go module consistenthash. bench/README.md describes the protocol.
package main

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"syscall"

	"github.com/mbrostami/consistenthash/v2"
)

func readLines(variable string) [][]byte {
	text, err := os.ReadFile(os.Getenv(variable))
	if err != nil {
		log.Fatal(err)
	}
	return bytes.Fields(text)
}

func processorTime() int64 {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		log.Fatal(err)
	}
	return usage.Utime.Nano() + usage.Stime.Nano()
}

func main() {
	ring := consistenthash.New()
	ring.Add(readLines("BENCH_NODES")...)
	keys := readLines("BENCH_KEYS")
	owners := make([][]byte, len(keys))

	fmt.Println("ready")
	for {
		var verb string
		var first, count, passes int
		if _, err := fmt.Scanln(&verb, &first, &count, &passes); err != nil {
			return
		}
		start := processorTime()
		for pass := 0; pass < passes; pass++ {
			for i, key := range keys[first : first+count] {
				owners[i] = ring.Get(key)
			}
		}
		elapsed := processorTime() - start
		if verb == "owners" {
			fmt.Printf("%s\n", bytes.Join(owners[:count], []byte(" ")))
		} else {
			fmt.Println(elapsed)
		}
	}
}
