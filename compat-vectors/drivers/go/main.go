// Drives mbrostami/consistenthash.
package main

import (
	"bufio"
	"encoding/hex"
	"fmt"
	"log"
	"os"
	"strconv"
	"strings"

	"github.com/mbrostami/consistenthash/v2"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	answers := bufio.NewWriter(os.Stdout)
	defer answers.Flush()
	var ring *consistenthash.ConsistentHash
	for requests := bufio.NewScanner(os.Stdin); requests.Scan(); {
		switch fields := strings.Split(requests.Text(), "\t"); {
		case fields[0] == "ring":
			ring = consistenthash.New()
		case fields[0] == "option" && fields[1] == "vnodes":
			vnodes := uint(must(strconv.Atoi(fields[2])))
			ring = consistenthash.New(consistenthash.WithDefaultReplicas(vnodes))
		case fields[0] == "node" || fields[0] == "add":
			if fields[3] == "" {
				ring.Add([]byte(fields[1]))
			} else {
				ring.AddReplicas(uint(must(strconv.Atoi(fields[3]))), []byte(fields[1]))
			}
		case fields[0] == "build":
		case fields[0] == "remove":
			ring.Remove([]byte(fields[1]))
		case fields[0] == "get":
			fmt.Fprintf(answers, "%s\n", ring.Get(must(hex.DecodeString(fields[1]))))
		default:
			log.Fatalf("unknown request %q", fields)
		}
	}
}
