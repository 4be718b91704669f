# frozen_string_literal: true

require_relative "helper"
require "zlib"

# Objects may be collected or moved whenever Ruby allocates.
class GcTest < RingTest
  def nodes = Array.new(3) { |i| { name: "n#{i}", label: :"l#{i}", zone: "z#{i % 2}".b } }
  def compact = GC.verify_compaction_references(toward: :empty)

  def exercise(**options)
    ring = Ring.new(nodes, scheme: :"go-consistenthash", hash_tag: :"{}", **options)
    other = ring.copy.add("x#{ring.size}" => {}).remove(:n0).swap("n1", :y).mark_down("n2")
    keys = ["key", :key, 7, 2**70]
    [ring.get(2**70), ring.get_many(keys), ring.get_many(%w[k l]), ring.group(keys),
     ring.replicas(:k, distinct_zones: true), ring.token("k"), ring.tokens.first(2),
     ring.ranges("n0"), ring.buckets(2), ring.node("n1"), ring.moves(other, keys),
     ring.balancer(2).acquire("k", &:upcase), other.inspect]
  end

  def under_stress
    GC.stress = 1 # Minor collections, which find missing write barriers as well.
    yield
  ensure
    GC.stress = false
  end

  def test_every_call_under_stress
    expected = exercise
    assert_equal(expected, under_stress { exercise })
    assert_equal(expected, under_stress { exercise(hash: ->(bytes) { Zlib.crc32(bytes) }) })
  end

  def test_files_and_diff_under_stress
    ring = Ring.new(nodes)
    work = -> { SameRing.loads(ring.dump, hash_tag: "{}").diff(Marshal.load(Marshal.dump(ring))) }
    assert_equal work.call, under_stress(&work)
  end

  def test_following_a_fleet_under_stress
    work = lambda do
      ring = SameRing.from_servers(%w[a:1:2 b:1], scheme: :dalli).sync(Ring.new(nodes))
      [ring.mark_down(%i[n0 n1]).options, ring.previous.nodes, ring.sync("z").previous.dump]
    end
    assert_equal work.call, under_stress(&work)
  end

  def test_an_anonymous_class_is_named_under_stress
    ring = Ring.new(NAMES)
    odd = Class.new.new
    [[:replicas, :k, odd], [:buckets, odd], [:owner, odd], [:get, odd], [:get_many, [odd]],
     [:add, { "z" => odd }], [:remove, [odd]], [:diff, odd]].each do |call|
      assert_refused(TypeError, odd.class.inspect) { under_stress { ring.send(*call) } }
    end
  end

  def test_an_old_ring_keeps_young_names
    ring = Ring.new
    4.times { GC.start }
    under_stress { 3.times { |i| ring.add("name-#{i}") } }
    assert_equal %w[name-0 name-1 name-2], ring.nodes
  end

  def test_compaction_in_the_middle_of_calls
    calls = 0
    hash = ->(bytes) { Zlib.crc32(bytes).tap { compact if (calls += 1) % 5 == 1 } }
    assert_equal exercise, exercise(hash:)
  end

  def test_compaction_while_nodes_are_read
    weight = Class.new(Numeric) { def to_f = GC.compact && 2.0 }.new
    ring = Ring.new([*nodes, { name: "z", weight: }], scheme: :dalli, hash_tag: :"{}")
    assert_equal Ring.new([*nodes, { name: "z", weight: 2 }], scheme: :dalli, hash_tag: "{}").dump,
                 ring.dump
  end

  def holders
    ring = Ring.new(numbered(9), scheme: "go-consistenthash", hash: ->(bytes) { Zlib.crc32(bytes) })
    [ring.copy, ring.tokens, ring.copy.balancer(2)]
  end

  def test_copies_enumerators_and_balancers_keep_what_they_need
    copy, tokens, balancer = holders
    compact
    plain = Ring.new(numbered(9), scheme: "go-consistenthash")
    assert_equal [plain.get_many(KEYS), plain.tokens.to_a, plain.get("k")],
                 [copy.get_many(KEYS), tokens.to_a, balancer.acquire("k")]
    assert_raises(SameRing::Error) { copy.add("") }
  end
end
