# frozen_string_literal: true

require_relative "helper"

# Bad input gets a clear error and leaves the ring as it was.
class ErrorsTest < RingTest
  Error = SameRing::Error

  BAD_NODES = [
    [nil, TypeError, "NilClass"], [42, TypeError, "Integer"], [[["x", 1]], TypeError, "Array"],
    [[nil], TypeError, "NilClass"], [{ 1 => 1 }, TypeError, "name"],
    [{ "x" => nil }, TypeError, "weight"], [{ "x" => "2" }, TypeError, "weight", "String"],
    [{ "x" => true }, TypeError, "weight"], [{ "x" => 1i }, TypeError, "Complex"],
    [{ "x" => { down: 1 } }, TypeError, "down"], [{ "x" => { label: 1 } }, TypeError, "label"],
    [[{ name: "x", 1 => 2 }], TypeError, "Integer"],
    [[{ weight: 1 }], Error, "needs a name"],
    [[{ name: "x", wieght: 1 }], Error, '"x"', "wieght", "weight"],
    [[{ name: "x", "name" => "y" }], Error, "name"], [{ "x" => { name: "y" } }, Error, "name"],
    ["", Error, "empty"], [%w[x x], Error, '"x"'], ["\xff", Error, "UTF-8"],
    [String.new("\x81", encoding: "Shift_JIS"), Error, "UTF-8"],
    [{ "x" => { label: "y" }, "y" => 1 }, Error, '"x"', '"y"'], ["x" * 1025, Error, "1024"],
    *[0, -1, 1.5, Float::NAN, Float::INFINITY, (2**40) + 1, 2**64, 10**400, -(10**400)]
      .map { |weight| [{ "x" => weight }, Error, '"x"', "weight"] },
    [{ "x" => { vnodes: 3 } }, Error, "vnodes"]
  ].freeze

  BAD_OPTIONS = [
    [{ scheme: "ketamma" }, Error, "ketamma", "ketama"], [{ shceme: "x" }, Error, "scheme"],
    [{ scheme: 1 }, TypeError, "Integer"], [{ 1 => 1 }, TypeError, "Integer"],
    [{ probes: 3 }, Error, "probes"], [{ hash_tag: "{" }, Error, "hash_tag"],
    [{ hash: ->(_) { 1 } }, Error, "hash"], [{ scheme: -> {} }, TypeError, "Proc"],
    [{ scheme: "node-hashring", hash: "md55" }, Error, "md55"],
    [{ scheme: "balanced", slots: 1000 }, Error, "slots"],
    *[0, -1, 1.5, 2**32, 2**64].map { |vnodes| [{ scheme: "redis-rb", vnodes: }, Error, "vnodes"] },
    ["dalli", TypeError, "String"]
  ].freeze

  def setup = @ring = Ring.new(NAMES)

  def refused(...) = assert_unchanged(@ring) { assert_refused(...) }

  def test_an_option_beside_nodes_does_not_become_a_node
    ring = SameRing::Ring.new("a")
    assert_refused(TypeError, "vnodes") { ring.add("b" => 2, vnodes: 3) }
    assert_refused(TypeError, "weight") { ring.replace("b" => 2, weight: 3) }
    assert_equal %w[a b c], ring.add(b: 1).add("c" => 1).nodes
  end

  def test_the_message_names_the_node_and_the_value
    error = refused(Error) { @ring.add("cache-a" => 1, "cache-b" => 1, "cache-c" => -1) }
    assert_equal 'nodes[2] "cache-c": weight must not be negative, got -1', error.message
    assert_kind_of ArgumentError, error
  end

  def test_bad_nodes
    BAD_NODES.each do |nodes, *expected|
      assert_refused(*expected) { Ring.new(nodes) }
      refused(*expected) { @ring.add(nodes) }
      refused(*expected) { @ring.replace(nodes) }
    end
  end

  def test_bad_options
    BAD_OPTIONS.each { |options, *expected| assert_refused(*expected) { Ring.new(NAMES, options) } }
    assert_refused(Error, "weight") { Ring.new("a" => 2, scheme: "mpchash") }
  end

  def test_bad_keys
    [nil, true, 1.5, 2.0, ["k"], Object.new].each do |key|
      type = key.class.name
      %i[get replicas position token].each do |call|
        refused(TypeError, type) do
          @ring.send(call, key)
        end
      end
      refused(TypeError, type) { @ring.balancer(2).acquire(key) }
      [[key], [*KEYS, key]].each { |keys| refuse_batch(keys, type) }
    end
    ["key", :key, nil, 1, { "k" => 1 }].each { |keys| refuse_batch(keys, keys.class.name) }
  end

  def test_a_bad_key_is_placed_in_its_batch
    hashed = Ring.new(NAMES, scheme: "go-consistenthash", hash: :sum.to_proc)
    [@ring, hashed].product([0, 255, 256, 599]) do |ring, place|
      keys = KEYS.dup.insert(place, nil)
      [[:get_many], [:group], [:moves, ring]].each do |call|
        assert_refused(TypeError, "keys[#{place}]: ") { ring.send(*call, keys) }
      end
    end
  end

  def refuse_batch(keys, type)
    refused(TypeError, type) { @ring.get_many(keys) }
    refused(TypeError, type) { @ring.group(keys) }
    refused(TypeError, type) { @ring.moves(@ring, keys) }
  end

  def test_bad_names
    %i[node points ranges mark_down mark_up].each do |call|
      refused(Error, '"absent"') { @ring.send(call, "absent") }
      refused(TypeError, "Integer") { @ring.send(call, 1) }
    end
    refused(Error, '"absent"') { @ring.swap("absent", "z") }
    refused(Error, '"b"') { @ring.swap("a", "b") }
    refused(TypeError, "NilClass") { @ring.has(nil) }
    refused(TypeError, "NilClass") { @ring.remove(nil) }
    refused(TypeError, "Integer") { @ring.remove(["a", 1]) }
  end

  def test_bad_positions_and_counts
    %i[owner tokens].each do |call|
      [-1, 2**32, 2**64, 1.5].each { |bad| refused(Error, "position") { @ring.send(call, bad) } }
      refused(TypeError, "String") { @ring.send(call, "0") }
    end
    refused(Error, "count") { @ring.replicas("k", -1) }
    refused(TypeError, "String") { @ring.replicas("k", "2") }
    refused(Error, "count") { @ring.buckets(-1) }
  end

  def test_bad_keywords_and_rings
    refused(Error, "distinct_zone") { @ring.replicas("k", distinct_zone: true) }
    refused(TypeError, "distinct_zones") { @ring.replicas("k", distinct_zones: "no") }
    refused(TypeError, "reverse") { @ring.tokens(0, "no") }
    refused(ArgumentError, "backwards") { @ring.tokens(backwards: true) }
    refused(TypeError, "Array") { @ring.diff(NAMES) }
    refused(TypeError, "Array") { @ring.moves(NAMES, KEYS) }
  end

  def test_calls_that_cannot_be_answered
    ring = Ring.new(NAMES, scheme: "pymemcache")
    assert_refused(Error, "pymemcache") { ring.points("a") }
    assert_refused(Error, "pymemcache") { ring.tokens }
    assert_refused(Error, "live") { Ring.new.group(KEYS) }
  end

  def test_a_collection_that_raises
    failing = Enumerator.new { |items| raise IOError if items << "z" }
    %i[add replace remove get_many].each { |call| refused(IOError) { @ring.send(call, failing) } }
  end

  def test_use_before_initialize
    blank = Ring.allocate
    calls = Ring.instance_methods(false) - %i[inspect to_s freeze]
    calls.each do |call|
      arguments = { owner: [0], tokens: [], buckets: [], each: [], balancer: [2], diff: [@ring],
                    moves: [@ring, KEYS], get_many: [KEYS], group: [KEYS] }
                  .fetch(call) { %w[a b].first(blank.method(call).arity.abs) }
      assert_refused(Error, "initiali") { blank.send(call, *arguments) }
    end
    refused(Error, "initiali") { @ring.diff(blank) }
    assert_equal "#<SameRing::Ring uninitialized>", blank.inspect
  end

  def test_a_second_initialize_is_a_change
    tokens = @ring.tokens
    refused(Error) { @ring.send(:initialize, [""]) }
    @ring.send(:initialize, "z", scheme: "dalli")
    assert_equal ["z", "dalli", 800], [@ring.get("k"), @ring.scheme, tokens.count]
  end
end
