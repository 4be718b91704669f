# frozen_string_literal: true

require_relative "helper"

# diff, moves and bounded loads.
class MovementTest < RingTest
  def setup
    @ring = Ring.new(NAMES, scheme: "redis-rb")
    @balancer = @ring.balancer(1.25)
  end

  def loads = NAMES.map { |name| @balancer.in_flight(name) }

  def test_diff_of_a_removal_is_the_nodes_share
    diff = @ring.diff(@ring.copy.remove("b"))
    assert_equal %i[moved exact flows], diff.members
    assert diff.exact
    assert_in_delta @ring.shares["b"], diff.moved, 1e-12
    from, to, fractions = diff.flows.transpose
    assert_equal [["b"], %w[a c d e], fractions.sort.reverse], [from.uniq, to.sort, fractions]
  end

  def test_diff_between_hashes_is_sampled
    diff = @ring.diff(Ring.new(NAMES))
    refute diff.exact
    assert_in_delta 0.8, diff.moved, 0.05
  end

  def test_a_side_with_no_owner_is_nil
    assert_equal [1.0, true, [[nil, "a", 1.0]]], Ring.new.diff(Ring.new("a")).to_a
    assert_equal [[7, "a", nil]], Ring.new("a").moves(Ring.new, [7])
  end

  def test_moves_lists_the_keys_that_change_owner
    other = Ring.new(NAMES.reverse)
    keys = [*KEYS, *1..9, :key]
    owners = keys.zip(@ring.get_many(keys), other.get_many(keys))
    assert_equal owners.reject { |_, from, to| from == to }, @ring.moves(other, keys.each)
  end

  def test_a_hot_key_stays_within_the_bound
    assert_equal @ring.get("hot"), @balancer.acquire("hot")
    2.upto(100) do |total|
      @balancer.acquire("hot")
      assert_operator loads.max, :<=, (1.25 * total / 5).ceil
    end
    assert_equal 100, loads.sum
  end

  def test_a_block_holds_the_load_however_it_ends
    assert_equal 1, @balancer.acquire("k") { |name| @balancer.in_flight(name) }
    assert_raises(IOError) { @balancer.acquire("k") { raise IOError } }
    catch(:out) { @balancer.acquire("k") { throw :out } }
    assert_equal [0] * 5, loads
  end

  def test_the_balancer_follows_the_ring_and_keeps_its_counts
    name = @balancer.acquire("k")
    @ring.replace("z")
    assert_equal ["z", 1], [@balancer.acquire("k"), @balancer.in_flight(name)]
    @balancer.release(name)
    assert_equal [0] * 5, loads
  end

  def test_no_live_node_is_nil
    @ring.clear
    assert_nil @balancer.acquire("k")
    assert_equal([nil], @balancer.acquire("k") { |name| [name] })
  end

  def test_a_frozen_ring_has_a_balancer
    assert_equal @ring.get("k"), @ring.freeze.balancer(1).acquire("k")
    assert_raises(FrozenError) { @balancer.freeze.acquire("k") }
  end

  def test_misuse
    assert_refused(SameRing::Error, '"a"') { @balancer.release("a") }
    assert_refused(SameRing::Error, "factor") { @ring.balancer(0.5) }
    assert_refused(SameRing::Error, "factor") { @ring.balancer(Float::NAN) }
    assert_refused(TypeError, "factor", "String") { @ring.balancer("2") }
    assert_refused(TypeError, "Integer") { @balancer.release(1) }
    assert_raises(TypeError) { @balancer.dup }
    assert_raises(TypeError) { SameRing::Balancer.allocate }
  end

  def test_inspect
    assert_equal "#<SameRing::Balancer factor 1.25 over #{@ring}>", @balancer.inspect
  end
end
