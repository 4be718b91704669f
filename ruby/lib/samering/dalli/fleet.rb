# frozen_string_literal: true

require "samering/dalli/ring"
require "samering/follower"

module SameRing
  # A Dalli client's servers, taken from a ring that it follows.
  class DalliFleet < Follower
    # The ring or its +previous+, as Dalli sees it.
    class View < DalliRing
      attr_writer :fleet, :state

      # Dalli 3.0 asks for the ring again in the middle of a +get_multi+, and so may the caller's
      # block. They must get only servers that are locked, so this fiber keeps the state meanwhile.
      # Locks are taken by address, so that threads with different states cannot deadlock.
      def lock
        outer = DalliFleet.held[@fleet]
        DalliFleet.held[@fleet] = @state
        locked = []
        @state.connections.sort.each { |_, server| locked << server.tap(&:lock!) }
        yield
      ensure
        locked&.each(&:unlock!)
        outer ? DalliFleet.held[@fleet] = outer : DalliFleet.held.delete(@fleet)
      end
    end

    # The states that this fiber keeps, by fleet.
    def self.held = Thread.current[:samering_held_states] ||= {}.compare_by_identity

    # Gives the ring, having refused whatever would compete with it.
    def self.check(servers, ring:, **others)
      raise TypeError, "ring must be a SameRing::Ring, got #{ring.class}" unless ring.is_a?(Ring)
      raise Error, "the ring is the list of servers; give Dalli no other" if Array(servers).any?
      raise Error, "#{others.keys.first} cannot be given beside a ring" if others.any?

      ring
    end

    def initialize(ring, client_options, ring_options)
      super(ring)
      @client_options = client_options
      @ring_options = ring_options
    end

    def ring(looking_back)
      now = DalliFleet.held[self] || state
      (now.previous if looking_back) || now.current
    end

    # The rest is what Dalli's versions ask of the ring that they keep, to close or to drain it.
    # That concerns every open connection, even one to a server that has just left.
    def servers = connections.select(&:sock)
    def close = servers.each(&:close)
    def pipeline_consume_and_ignore_responses = open_ring.pipeline_consume_and_ignore_responses
    def flush_multi_responses = open_ring.flush_multi_responses

    private

    def open_ring = DalliRing.new(nil, servers.to_h { |server| [server, server] }, **@ring_options)

    # A stock client makes the servers, as only it knows how in every version.
    def connect(addresses)
      listed = addresses.find { |address| address.include?(",") }
      raise ::Dalli::DalliError, "#{listed.inspect} is a list" if listed

      ::Dalli::Client.new(addresses, @client_options.dup).send(:ring).servers
    rescue ::Dalli::DalliError, URI::Error => e
      refuse("Dalli", e)
    end

    def view(ring, by_name) = View.new(ring, by_name, **@ring_options)

    def advance(generation)
      super.tap do |state|
        [state.current, state.previous].compact.each do |view|
          view.fleet = self
          view.state = state
        end
      end
    end
  end
  private_constant :DalliFleet
end
