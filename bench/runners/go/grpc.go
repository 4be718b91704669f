package main

import (
	"context"
	"net"
	"sync"
	"sync/atomic"

	"google.golang.org/grpc"
	"google.golang.org/grpc/balancer"
	"google.golang.org/grpc/balancer/ringhash"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/health"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/resolver"
	"google.golang.org/grpc/resolver/manual"
	"google.golang.org/grpc/test/bufconn"
)

const ringHashConfig = `{"loadBalancingConfig":
	[{"ring_hash_experimental": {"requestHashHeader": "key"}}]}`

// A spy stands between ring_hash and its channel, to get at the picker, which is all that is timed.
type spy struct {
	balancer.Builder
	balancer.ConfigParser
	balancer.ClientConn
	state atomic.Pointer[balancer.State]
	names sync.Map
}

func (s *spy) Build(channel balancer.ClientConn, options balancer.BuildOptions) balancer.Balancer {
	s.ClientConn = channel
	return s.Builder.Build(s, options)
}

func (s *spy) NewSubConn(
	addresses []resolver.Address, options balancer.NewSubConnOptions,
) (balancer.SubConn, error) {
	connection, err := s.ClientConn.NewSubConn(addresses, options)
	s.names.Store(connection, addresses[0].Addr)
	return connection, err
}

func (s *spy) UpdateState(state balancer.State) {
	s.state.Store(&state)
	s.ClientConn.UpdateState(state)
}

// Every node of this channel is one server in this process, reached through memory.
func connectInMemory(names []string) healthpb.HealthClient {
	listener, server := bufconn.Listen(4096), grpc.NewServer()
	healthpb.RegisterHealthServer(server, health.NewServer())
	go server.Serve(listener)

	var nodes resolver.State
	for _, name := range names {
		nodes.Addresses = append(nodes.Addresses, resolver.Address{Addr: name})
	}
	list := manual.NewBuilderWithScheme("list")
	list.InitialState(nodes)
	dial := func(ctx context.Context, _ string) (net.Conn, error) { return listener.DialContext(ctx) }
	return healthpb.NewHealthClient(must(grpc.NewClient(
		"list:///bench", grpc.WithResolvers(list), grpc.WithContextDialer(dial),
		grpc.WithDefaultServiceConfig(ringHashConfig),
		grpc.WithTransportCredentials(insecure.NewCredentials()),
	)))
}

func serveGRPC(names []string) {
	builder := balancer.Get(ringhash.Name)
	watcher := &spy{Builder: builder, ConfigParser: builder.(balancer.ConfigParser)}
	balancer.Register(watcher)
	client := connectInMemory(names)

	// A node can be picked only once a request has made the channel connect to it.
	asKey := func(key string) balancer.PickInfo {
		call := balancer.PickInfo{Ctx: metadata.AppendToOutgoingContext(context.Background(), "key", key)}
		if state := watcher.state.Load(); state != nil {
			if _, err := state.Picker.Pick(call); err == nil {
				return call
			}
		}
		must(client.Check(call.Ctx, &healthpb.HealthCheckRequest{}))
		return call
	}
	get := func(call balancer.PickInfo) balancer.SubConn {
		return must(watcher.state.Load().Picker.Pick(call)).SubConn
	}
	serve(asKey, get, func(connection balancer.SubConn) string {
		name, _ := watcher.names.Load(connection)
		return name.(string)
	})
}
