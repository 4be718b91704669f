# frozen_string_literal: true

require_relative "helper"
require "digest"
require "zlib"

# A function as the hash, and all that it may do to its caller.
class FunctionTest < RingTest
  CHANGES = [->(ring) { ring.add("z") }, ->(ring) { ring.replace("z") }].freeze
  CALLS = [
    *CHANGES, ->(ring) { ring.get("k") }, ->(ring) { ring.get_many(KEYS) },
    ->(ring) { ring.group(KEYS) }, ->(ring) { ring.replicas("k") },
    ->(ring) { ring.position("k") }, ->(ring) { ring.token("k") },
    ->(ring) { ring.balancer(2).acquire("k") }, ->(ring) { ring.diff(Ring.new("a")) },
    ->(ring) { ring.moves(Ring.new("a"), KEYS) }, ->(ring) { Ring.new("a").moves(ring, KEYS) }
  ].freeze

  def setup
    @meddle = nil
    @plain = Ring.new(NAMES, scheme: "go-consistenthash", vnodes: 8)
    @ring = Ring.new(NAMES, scheme: "go-consistenthash", vnodes: 8, hash: method(:crc))
  end

  def crc(bytes)
    meddle = @meddle
    @meddle = nil
    meddle&.call
    Zlib.crc32(bytes)
  end

  # Runs the block inside the function's next call.
  def on_next_hash(&block) = @meddle = block

  def test_a_function_can_stand_for_the_schemes_hash
    assert_equal @plain.get_many(KEYS), @ring.get_many(KEYS)
    assert_equal Ring.new(NAMES, scheme: "node-hashring", hash: "sha256").get_many(KEYS),
                 Ring.new(NAMES, scheme: "node-hashring", hash: Digest::SHA256.method(:digest))
                     .get_many(KEYS)
  end

  def test_the_function_gets_bytes_of_its_own
    seen = []
    ring = Ring.new("a", scheme: "set-consistenthash", hash: ->(bytes) { (seen << bytes).size })
    ring.get_many(["é", :b, 7])
    assert_equal ["é".b, "b", "7"], seen
  end

  def test_an_exception_reaches_the_caller_unchanged
    CALLS.each do |call|
      error = Interrupt.new("mine")
      assert_unchanged(@ring) do
        on_next_hash { raise error }
        assert_same error, assert_raises(Interrupt) { call.call(@ring) }
      end
    end
  end

  def test_throw_passes_through
    CALLS.each do |call|
      assert_unchanged(@ring) do
        on_next_hash { throw :out, :thrown }
        assert_equal :thrown, catch(:out) { call.call(@ring) }
      end
    end
  end

  def test_a_killed_thread_leaves_the_ring_free
    on_next_hash { Thread.current.kill }
    Thread.new { @ring.add("y") }.join
    assert_equal [*NAMES, "z"], @ring.add("z").nodes
  end

  def test_a_wrong_result_is_refused
    { "go-consistenthash" => { nil => TypeError, "abcd" => TypeError, -1 => SameRing::Error,
                               2**64 => SameRing::Error },
      "node-hashring" => { 1 => TypeError, abcd: TypeError, "abc" => SameRing::Error } }
      .each do |scheme, results|
      results.each do |result, type|
        assert_refused(type, "hash") { Ring.new(NAMES, scheme:, hash: ->(_) { result }) }
      end
    end
  end

  def test_changing_the_calling_ring_is_refused
    CALLS.each do |call|
      assert_unchanged(@ring) do
        on_next_hash { @ring.clear }
        assert_refused(SameRing::Error, "hash function") { call.call(@ring) }
      end
    end
  end

  def test_the_refusal_holds_after_other_look_ups_and_through_other_rings
    copy = @ring.copy
    on_next_hash { on_next_hash { @ring.clear } if copy.get("k") }
    assert_refused(SameRing::Error, "hash function") { @ring.get_many(%w[k l]) }
    on_next_hash { copy.get("k") if on_next_hash { @ring.clear } }
    assert_refused(SameRing::Error, "hash function") { @ring.get("k") }
  end

  def test_the_function_may_read_its_ring_and_change_a_copy
    copy = @ring.copy
    on_next_hash { copy.replace(@ring.get("k")) }
    assert_equal [*NAMES, "z"], @ring.add("z").nodes
    assert_equal [@plain.get("k")], copy.nodes
  end

  def test_freezing_the_ring_stops_the_change
    assert_unchanged(@ring) do
      on_next_hash { @ring.freeze }
      assert_raises(FrozenError) { @ring.add("z") }
    end
  end

  def test_keys_are_read_before_the_function_runs
    [->(ring, keys) { ring.get_many(keys) }, ->(ring, keys) { ring.group(keys).keys },
     ->(ring, keys) { ring.moves(ring.copy.remove("a"), keys).map { _1.drop(1) } }].each do |call|
      keys = KEYS.map { |key| key * 20 }
      expected = call.call(@plain, keys)
      on_next_hash { GC.start if keys.each(&:clear).clear }
      assert_equal expected, call.call(@ring, keys)
    end
  end

  def test_nodes_are_read_before_the_function_runs
    names = numbered(20).map { |name| name * 20 }
    expected = @plain.add(names).tokens.to_a
    on_next_hash { GC.start if names.each(&:clear).clear }
    assert_equal expected, @ring.add(names).tokens.to_a
  end

  def test_a_look_up_paused_in_a_fiber_keeps_its_ring
    on_next_hash { Fiber.yield }
    fiber = Fiber.new { @ring.get_many(KEYS) }.tap(&:resume)
    @ring.clear
    GC.start
    assert_equal @plain.get_many(KEYS), fiber.resume
  end

  def test_a_change_paused_in_a_fiber_neither_blocks_another_nor_is_lost
    on_next_hash { Fiber.yield }
    fiber = Fiber.new { @ring.add("y") }.tap(&:resume)
    Thread.new { @ring.add("x") }.join
    assert_equal [*NAMES, "x", "z"], @ring.add("z").nodes
    assert_equal @plain.add(%w[x z y]).tokens.to_a, fiber.resume.tokens.to_a
  end

  def test_the_function_may_use_the_balancer_that_called_it
    balancer = @ring.balancer(2)
    on_next_hash { balancer.acquire("l") }
    balancer.acquire("k")
    assert_equal(2, NAMES.sum { |name| balancer.in_flight(name) })
  end

  def test_no_fingerprint_and_no_dump
    assert_refused(SameRing::Error, "function") { @ring.fingerprint }
    assert_refused(SameRing::Error, "function") { @ring.dump }
    assert_refused(SameRing::Error, "function") { Marshal.dump(@ring) }
  end
end
