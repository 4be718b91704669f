# frozen_string_literal: true

require "samering/adapter_settings"
require "samering/redis/ring_copy"

module SameRing
  # A ring for Redis::Distributed. A node's name is its client's +id+.
  #
  #   Redis::Distributed.new(urls, ring: SameRing::RedisRing.new(scheme: "balanced"))
  class RedisRing
    # A ring and its clients by name, replaced together so that look-ups need no lock.
    State = Struct.new(:ring, :clients)
    STOCK_SCHEME = ::Redis::VERSION.to_i >= 5 ? "redis-rb" : "redis-rb-4"
    private_constant :State, :STOCK_SCHEME

    # Takes a ring's options, and +weights+ and +labels+ by id. The default scheme is the one
    # that the loaded redis gem has.
    def initialize(nodes = [], **options)
      @settings = AdapterSettings.new(STOCK_SCHEME, options)
      @state = State.new(@settings.build([]), {})
      @writer = Mutex.new
      @checked = @taken = false
      nodes.each { |node| add_node(node) }
    end

    def nodes = @state.clients.values

    # A client whose id is present takes the place of the one before.
    def add_node(node) = put(node.id.to_s) { node }

    def remove_node(node)
      name = node.id.to_s
      change do |ring, clients|
        ring.remove(name)
        clients.delete(name)
      end
    end

    def get_node(key)
      check_names unless @checked
      state = @state
      state.clients[state.ring.get(key)]
    end

    # Yields each client once, in the order in which they would inherit the key.
    def iter_nodes(key, &)
      state = @state
      state.clients.values_at(*state.ring.replicas(key)).each(&)
    end

    def fingerprint = @state.ring.fingerprint

    # Leaves the clients out, since their options may hold passwords.
    def inspect = "#<#{self.class} #{@state.ring.inspect}>"

    private

    # The ring for one more Redis::Distributed: this one for the first, then copies.
    def take
      taken = @writer.synchronize { @taken.tap { @taken = true } }
      taken ? RedisRingCopy.new(self, method(:counterpart)) : self
    end

    # Our client for the server of a copy's client, which is added if it is new.
    def counterpart(node)
      name = node.id.to_s
      put(name) { |present| present || node.dup } unless @state.clients.key?(name)
      @state.clients[name]
    end

    def put(name)
      change do |ring, clients|
        ring.add([@settings.node(name)])
        clients[name] = yield clients[name]
      end
    end

    def change
      @writer.synchronize do
        state = State.new(@state.ring.copy, @state.clients.dup)
        yield state.ring, state.clients
        @state = state
      end
      self
    end

    # Nodes arrive one by one, so a misspelt id shows only when keys are first looked up. It may
    # also be that of a node yet to come: hence no error.
    def check_names
      @checked = true
      complaint = @settings.complaint(@state.clients.keys)
      warn "samering: #{complaint}" if complaint
    end
  end
end
