# frozen_string_literal: true

require_relative "helper"
require "digest"

# Positions, points and arcs, checked against get.
class PositionsTest < RingTest
  # One for each search rule, with 32 and 64 bits.
  def each_ring
    %w[ketama libhashring dalli].each { |scheme| yield Ring.new(NAMES, scheme:) }
  end

  def test_a_position_is_the_keys_hash
    assert_equal Digest::MD5.digest("k").unpack1("L<"), Ring.new(NAMES).position("k")
    ring = Ring.new(NAMES, scheme: "libhashring")
    KEYS.each { |key| assert_equal Digest::SHA1.digest(key).unpack1("@12Q>"), ring.position(key) }
  end

  def test_owner_token_and_ranges_agree_with_get
    each_ring do |ring|
      KEYS.first(50).each do |key|
        position = ring.position(key)
        point, name = ring.token(key)
        assert_equal [ring.get(key)] * 2, [name, ring.owner(position)]
        assert_equal [point, name], ring.tokens(position).first
        assert(ring.ranges(name).any? { |first, last| position.between?(first, last) })
      end
    end
  end

  def test_tokens_go_once_around_in_either_direction
    each_ring do |ring|
      tokens = ring.tokens.to_a
      assert_equal ring.flat_map { |name| ring.points(name).product([name]) }.sort, tokens.sort
      assert_equal tokens.rotate.reverse, ring.tokens(0, true).to_a
      assert_equal tokens.rotate.reverse, ring.tokens(reverse: true).to_a
    end
  end

  def test_an_enumerator_keeps_its_ring
    ring = Ring.new(NAMES)
    expected = ring.tokens.to_a
    tokens = ring.tokens
    names = ring.each
    ring.clear
    GC.start
    assert_equal expected.first(2), [tokens.next, tokens.next]
    assert_equal [expected, NAMES], [tokens.to_a, names.to_a]
  end

  def test_a_block_keeps_its_ring
    ring = Ring.new(NAMES)
    expected = ring.tokens.to_a
    seen = []
    assert_same(ring, ring.tokens { |position, name| seen << [position, name] if ring.clear })
    assert_equal expected, seen
  end

  def test_buckets_are_evenly_spaced_owners
    ring = Ring.new(NAMES)
    assert_equal Array.new(1024) { |i| ring.owner(i << 22) }, ring.buckets
    assert_equal [ring.owner(0), ring.owner(2**31)], ring.buckets(2)
  end

  def test_shares_are_the_lengths_of_the_arcs
    ring = Ring.new(NAMES).mark_down("e")
    lengths = NAMES.to_h { |name| [name, ring.ranges(name).sum { |from, to| to - from + 1 }] }
    assert_equal lengths.transform_values { |length| length.fdiv(2**32) }, ring.shares
  end

  def test_no_owner_when_no_node_is_live
    ring = Ring.new("a").mark_down("a")
    assert_equal [nil, nil, [nil, nil]], [ring.token("k"), ring.owner(0), ring.buckets(2)]
    assert_equal 160, ring.tokens.count
  end

  def test_a_hash_tag_picks_what_is_hashed
    ring = Ring.new(NAMES, hash_tag: "{}")
    assert_equal ring.position("user"), ring.position("a{user}b")
  end
end
