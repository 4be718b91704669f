package main

import (
	"context"
	"fmt"
	"net"

	"google.golang.org/grpc"
	_ "google.golang.org/grpc/balancer/ringhash"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/experimental/balancer/weight"
	"google.golang.org/grpc/health"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/peer"
	"google.golang.org/grpc/resolver"
	"google.golang.org/grpc/resolver/manual"
	"google.golang.org/grpc/resolver/ringhash"
	"google.golang.org/grpc/test/bufconn"
)

const serviceConfig = `{"loadBalancingConfig": [{"ring_hash_experimental":
	{"requestHashHeader": "key", "minRingSize": %d, "maxRingSize": %d}}]}`

// A pipe in memory that remembers which node was dialled.
type pipe struct {
	net.Conn
	name string
}

func (p pipe) RemoteAddr() net.Addr { return &net.UnixAddr{Name: p.name} }

// A real channel, whose every node is the same server in this process.
func ringHashChannel(options map[string]string, nodes []node) (func(string) string, func()) {
	listener, server := bufconn.Listen(1<<12), grpc.NewServer()
	healthpb.RegisterHealthServer(server, health.NewServer())
	go server.Serve(listener)

	var state resolver.State
	for _, node := range nodes {
		endpoint := resolver.Endpoint{Addresses: []resolver.Address{{Addr: node.name}}}
		endpoint = weight.Set(endpoint, weight.EndpointInfo{Weight: uint32(node.weight)})
		state.Endpoints = append(state.Endpoints, ringhash.SetHashKey(endpoint, node.label))
	}
	list := manual.NewBuilderWithScheme("list")
	list.InitialState(state)

	least, most := number(options["min_ring_size"], "0"), number(options["max_ring_size"], "0")
	channel := must(grpc.NewClient("list:///ring",
		grpc.WithResolvers(list),
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithDefaultServiceConfig(fmt.Sprintf(serviceConfig, least, most)),
		grpc.WithContextDialer(func(ctx context.Context, name string) (net.Conn, error) {
			connection, err := listener.DialContext(ctx)
			return pipe{connection, name}, err
		}),
	))
	client := healthpb.NewHealthClient(channel)
	owner := func(key string) string {
		var chosen peer.Peer
		ctx := metadata.AppendToOutgoingContext(context.Background(), "key", key)
		must(client.Check(ctx, &healthpb.HealthCheckRequest{}, grpc.Peer(&chosen)))
		return chosen.Addr.String()
	}
	return owner, func() {
		check(channel.Close())
		server.Stop()
	}
}
