# frozen_string_literal: true

require_relative "helper"
require "objspace"
require "set"

# Nodes and keys in all their forms, look-ups, changes, and Ruby's habits.
class InterfaceTest < RingTest
  def setup = @ring = Ring.new(NAMES)

  def test_every_form_of_weighted_nodes_gives_one_ring
    rings = [
      Ring.new("a" => 2, "b" => 1, scheme: "dalli"),
      Ring.new({ a: 2.0, b: 1r }, scheme: :dalli),
      Ring.new({ "a" => { weight: 2 }, "b" => {} }, "scheme" => "dalli"),
      Ring.new([{ weight: 2, name: "a", zone: nil }, :b], { scheme: "dalli", hash_tag: nil }),
      Ring.new([{ "name" => "a", "weight" => 2 }, "b"].each, scheme: "dalli")
    ]
    rings.each do |ring|
      assert_equal ["dalli", %w[a b], 3], [ring.scheme, ring.nodes, ring.total_weight]
    end
    assert_equal 1, rings.map(&:fingerprint).uniq.size
  end

  def test_a_lone_name_and_any_collection_are_nodes
    assert_equal ["a"], Ring.new("a").nodes
    assert_equal NAMES, Ring.new(NAMES.to_set).nodes
    assert_equal NAMES, Ring.new(("a".."e").lazy).nodes
  end

  def test_a_map_is_never_a_record
    assert_equal %w[weight scheme], Ring.new("weight" => 1, "scheme" => 2).nodes
  end

  def test_an_empty_ring_has_no_owner
    ring = Ring.new
    assert_empty ring
    assert_equal ["ketama", nil, [nil, nil], []],
                 [ring.scheme, ring.get("k"), ring.get_many(%w[k l]), ring.replicas("k")]
  end

  def test_names_come_back_frozen_in_utf8
    %w[UTF-8 ISO-8859-1 UTF-16LE].map { |to| "café".encode(to) }.push("café".b).each do |name|
      ring = Ring.new([name])
      assert_equal "café", ring.get("k")
      assert_predicate ring.get("k"), :frozen?
      assert_includes ring, name
    end
  end

  def test_the_ring_shares_no_mutable_state
    name = +"a"
    ring = Ring.new([name])
    name << "b"
    ring.nodes.clear
    assert_equal ["a"], ring.nodes
  end

  def test_a_name_is_one_object_through_changes
    names = @ring.nodes
    @ring.remove("b").add("f")
    (names - ["b"]).zip(@ring.nodes) { |before, after| assert_same before, after }
  end

  def test_symbols_and_integers_are_their_text
    keys = [:user, :é, 0, 42, -1, (2**62) - 1, -(2**62), 2**62, -(2**64), 10**40]
    keys.each { |key| assert_equal @ring.position(key.to_s), @ring.position(key) }
    owners = keys.map { |key| @ring.get(key.to_s) }
    assert_equal(owners, keys.map { |key| @ring.get(key) })
    assert_equal owners, @ring.get_many(keys)
  end

  def test_a_string_key_is_its_bytes
    ["é", "é".encode("UTF-16LE"), "\xff\0"].each do |key|
      assert_equal @ring.position(key.b), @ring.position(key)
    end
    refute_equal @ring.position("a"), @ring.position("a\0")
  end

  def test_batches_of_any_size_agree_with_get
    keys = Array.new(600) { |i| "k" * i }
    SameRing.schemes.product([0, 1, 2, 255, 256, 257, 600]) do |scheme, size|
      ring = Ring.new(NAMES, scheme:, slots: (2**15 if scheme == "balanced"))
      batch = keys.first(size)
      assert_equal batch.map { |key| ring.get(key) }, ring.get_many(batch), scheme
    end
  end

  def test_a_batch_may_be_mixed_or_any_collection
    assert_equal @ring.get_many([*KEYS, "7"]), @ring.get_many([*KEYS, 7])
    assert_equal @ring.get_many(%w[1 2 3]), @ring.get_many(1..3)
    assert_equal @ring.get_many(KEYS), @ring.get_many(KEYS.to_set)
  end

  def test_group_holds_the_callers_keys_in_order
    keys = [*KEYS, :symbol, 7]
    assert_equal(keys.group_by { |key| @ring.get(key) }, @ring.group(keys))
    assert_same KEYS[0], @ring.group([KEYS[0]]).fetch(@ring.get(KEYS[0])).first
    assert_empty @ring.group([])
  end

  def test_replicas_are_the_order_of_inheritance
    ring = Ring.new(numbered(300), scheme: "redis-rb", vnodes: 2)
    replicas = ring.replicas("k")
    assert_equal [[], replicas.first(2), replicas], [0, 2, 10**6].map { ring.replicas("k", _1) }
    assert_equal replicas, Array.new(300) { ring.get("k").tap { |name| ring.mark_down(name) } }
    assert_nil ring.get("k")
  end

  def test_distinct_zones_come_first
    ring = Ring.new(%w[a1 a2 a3 b1 b2 c1].map { |name| { name:, zone: name[0] } })
    KEYS.first(20).each do |key|
      assert_equal ring.replicas(key).uniq(&:chr), ring.replicas(key, 3, distinct_zones: true)
      assert_equal ring.replicas(key), ring.replicas(key, distinct_zones: false)
    end
  end

  def test_changes_return_the_ring_and_equal_a_fresh_build
    assert_same @ring, @ring.add("f" => 2, "a" => 3).remove(%w[b absent]).remove(:c)
    assert_equal Ring.new([{ name: "a", weight: 3 }, "d", "e", { name: "f", weight: 2 }]).dump,
                 @ring.dump
    assert_equal %w[d e f], @ring.remove("a" => 3).nodes
    assert_equal Ring.new(%w[x y]).fingerprint, @ring.replace(%w[x y]).fingerprint
    assert_empty @ring.clear
  end

  def test_swap_moves_no_key
    expected = @ring.get_many(KEYS).map { |name| name == "b" ? "z" : name }
    assert_equal expected, @ring.swap("b", "z").get_many(KEYS)
    assert_equal "b", @ring.node("z")[:label]
  end

  def test_marks_move_one_nodes_keys_and_back
    fingerprint = @ring.fingerprint
    expected = KEYS.map { |key| (@ring.replicas(key) - ["b"]).first }
    assert_equal expected, @ring.mark_down("b").get_many(KEYS)
    refute_equal fingerprint, @ring.fingerprint
    assert_equal fingerprint, @ring.mark_up("b").fingerprint
  end

  def test_node_is_a_record
    a = { name: "a", weight: 1.5, vnodes: 7, label: "l", zone: "z", down: true }
    b = { name: "b", weight: 1, vnodes: nil, label: nil, zone: nil, down: false }
    ring = Ring.new([a, "b"], scheme: "node-hashring")
    assert_equal [a.merge(percent: 60), b.merge(percent: 40)], [ring.node("a"), ring.node(:b)]
    assert_equal "1 2.5", "#{ring.node('b')[:weight]} #{ring.total_weight}"
  end

  def test_a_ring_is_a_collection_of_names
    assert_equal [NAMES, 5, 5, 5], [@ring.to_a, @ring.size, @ring.length, @ring.each.size]
    assert_equal [true, true, false], [@ring.has("a"), @ring.include?(:a), @ring.member?("z")]
    assert_same(@ring, @ring.each { |name| @ring.remove(name) })
    assert_empty @ring
  end

  def test_inspect
    assert_equal '#<SameRing::Ring ketama, 5 nodes: "a", "b", "c", ...>', @ring.inspect
    assert_equal '#<SameRing::Ring dalli, 1 node: "\e">',
                 quietly { Ring.new("\e", scheme: "dalli") }.to_s
    assert_equal "#<SameRing::Ring ketama, 0 nodes>", Ring.new.inspect
  end

  def test_copies_are_independent
    @ring.mark_down("a")
    [@ring.copy, @ring.dup, @ring.clone, Marshal.load(Marshal.dump(@ring))].each do |copy|
      assert_equal @ring.dump, copy.dump
      assert_unchanged(@ring) { assert_empty copy.clear }
    end
  end

  def test_a_frozen_ring_refuses_every_change
    @ring.freeze
    { add: ["z"], remove: ["a"], replace: ["z"], clear: [], swap: %w[a z], mark_down: ["a"],
      mark_up: ["a"], sync: ["z"], reload: [], initialize: ["z"],
      initialize_copy: [Ring.new] }.each do |call, arguments|
      assert_unchanged(@ring) { assert_raises(FrozenError) { @ring.send(call, *arguments) } }
    end
    assert_equal [true, false, false], [@ring.clone, @ring.dup, @ring.copy].map(&:frozen?)
  end

  def test_a_subclass_survives_copying
    subclass = Class.new(Ring) { def initialize = super(%w[x y], scheme: "dalli") }
    copy = subclass.new.copy
    assert_equal [subclass, %w[x y]], [copy.class, copy.nodes]
  end

  def test_only_new_warnings_are_printed
    assert_output("", /^#{__FILE__}:\d+: warning: samering: .*"tiny"/) do
      @ring.add("huge" => 10**6, "tiny" => 1)
    end
    assert_equal 1, @ring.warnings.grep(/"tiny"/).size
    assert_silent { @ring.mark_down("a").dup }
  end

  def test_a_warning_that_raises_leaves_the_ring_as_it_was
    assert_unchanged(@ring) do
      Warning.stub(:warn, ->(message, **) { raise IOError, message }) do
        assert_raises(IOError) { @ring.add("huge" => 10**6) }
      end
    end
    assert_equal 6, @ring.add("f").size
  end

  def test_object_space_knows_a_rings_memory
    assert_operator ObjectSpace.memsize_of(Ring.new(numbered(100))), :>, 100 * 160 * 4
  end
end
