# frozen_string_literal: true

module SameRing
  # What Redis::Distributed asks of its ring, answered by a fleet's current or previous view.
  class RedisFleetRing
    def initialize(fleet, side = :current)
      @fleet = fleet
      @side = side
      @held = nil
    end

    def nodes = view.clients.values.uniq
    def get_node(key) = view.then { |now| now.clients[now.ring.get(key)] }

    def iter_nodes(key, &)
      view.then { |now| now.clients.values_at(*now.ring.replicas(key)) }.uniq.each(&)
    end

    def add_node(_node) = raise(Error, "this client follows a ring; change the ring instead")
    alias remove_node add_node

    def fingerprint = view.ring.fingerprint
    def inspect = "#<#{self.class} #{view.ring.size} nodes>"

    def previous = (RedisFleetRing.new(@fleet, :previous) if previous?)
    def previous? = @side == :current && !@fleet.state.previous.nil?

    # Keeps to the view of this moment until +release+.
    def hold = @held = view
    def release = @held = nil

    private

    def view = @held || @fleet.state.then { |state| state[@side] || state.current }
  end
  private_constant :RedisFleetRing
end
