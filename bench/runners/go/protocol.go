// The runners' protocol, which bench/README.md describes. Each other file here is built with this
// one, in the module that pins its libraries.
package main

import (
	"fmt"
	"log"
	"os"
	"strings"
	"syscall"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func readLines(variable string) []string {
	return strings.Fields(string(must(os.ReadFile(os.Getenv(variable)))))
}

func processorTime() int64 {
	var usage syscall.Rusage
	check(syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return usage.Utime.Nano() + usage.Stime.Nano()
}

func same(text string) string { return text }

// Only get is timed: asKey makes its arguments beforehand, and nameOf reads its results.
func serve[Key, Owner any](asKey func(string) Key, get func(Key) Owner, nameOf func(Owner) string) {
	var keys []Key
	for _, text := range readLines("BENCH_KEYS") {
		keys = append(keys, asKey(text))
	}
	owners := make([]Owner, len(keys))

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
				owners[i] = get(key)
			}
		}
		elapsed := processorTime() - start
		if verb != "owners" {
			fmt.Println(elapsed)
			continue
		}
		var names []string
		for _, owner := range owners[:count] {
			names = append(names, nameOf(owner))
		}
		fmt.Println(strings.Join(names, " "))
	}
}
