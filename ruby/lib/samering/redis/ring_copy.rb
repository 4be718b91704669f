# frozen_string_literal: true

module SameRing
  # A RedisRing's servers and placement, over connections of its own. A connection holds state,
  # such as a WATCH, so the members of a pool must not share one.
  class RedisRingCopy
    # +counterpart+ gives the original's client for the server of one of ours.
    def initialize(original, counterpart)
      @original = original
      @counterpart = counterpart
      @ours = {}.compare_by_identity
      @writer = Mutex.new
    end

    def nodes = @original.nodes.map { |theirs| ours(theirs) }

    def add_node(node)
      theirs = @counterpart.call(node)
      @writer.synchronize { pair(theirs, node) }
      self
    end

    def remove_node(node)
      @original.remove_node(node)
      self
    end

    def get_node(key) = @original.get_node(key)&.then { |theirs| ours(theirs) }
    def iter_nodes(key, &) = @original.iter_nodes(key).map { |theirs| ours(theirs) }.each(&)
    def fingerprint = @original.fingerprint
    def inspect = @original.inspect

    private

    def ours(theirs)
      @ours[theirs] || @writer.synchronize { @ours[theirs] || pair(theirs, theirs.dup) }
    end

    # Also forgets the clients of servers that have left.
    def pair(theirs, node)
      @ours = @ours.slice(*@original.nodes).compare_by_identity.update(theirs => node)
      node
    end
  end
  private_constant :RedisRingCopy
end
