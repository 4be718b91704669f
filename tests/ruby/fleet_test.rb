# frozen_string_literal: true

require_relative "helper"
require "set"

# Taking nodes from servers, rings and records, and following a list that changes.
class FleetTest < RingTest
  FILE = "scheme = twemproxy\nhash_tag = {}\na:1 600\nb:1 100 label=s2 zone=eu\nc:1 300 down\n"

  def setup = @ring = SameRing.loads(FILE)
  def down(ring) = ring.select { |name| ring.node(name)[:down] }

  def test_a_ring_or_its_records_bring_every_field
    records = @ring.map { |name| @ring.node(name) }
    assert_equal @ring.dump, Ring.new(@ring, **@ring.options).dump
    [@ring, records].product(%i[add replace sync]) do |nodes, call|
      ring = Ring.new([], @ring.options).send(call, nodes)
      assert_equal [@ring.fingerprint, records], [ring.fingerprint, ring.map { ring.node(_1) }]
    end
    assert_equal [records[1].merge(percent: 100)], [Ring.new(records[1]).node("b:1")]
  end

  def test_a_field_that_the_scheme_refuses_is_left_out_with_a_warning
    assert_output("", /samering: .*weight/) do
      assert_equal ["c:1"], down(Ring.new(@ring, scheme: "mpchash"))
    end
  end

  def test_options_are_those_given
    assert_equal({ scheme: "twemproxy", hash_tag: "{}" }, @ring.options)
    options = { scheme: "go-consistenthash", vnodes: 3, hash: :sum.to_proc }
    assert_equal options, quietly { Ring.new(NAMES, options) }.options
  end

  def test_servers_are_read_as_the_client_reads_them
    expected = Ring.new({ "a:11211" => 2, "b:11211" => 1 }, scheme: "dalli").fingerprint
    ["a:11211:2,b", %w[a:11211:2 b], %w[a:11211:2 b:11211].each].each do |servers|
      assert_equal expected, SameRing.from_servers(servers, scheme: "dalli").fingerprint
    end
    { nil => "NilClass", [1] => "Integer", { "a:1" => 2 } => "Hash" }.each do |servers, type|
      assert_refused(TypeError, "servers", type) { SameRing.from_servers(servers, scheme: "dalli") }
    end
  end

  def test_servers_that_are_unset_or_would_lose_their_weights_are_refused
    assert_refused(TypeError, "variable unset") { SameRing.from_servers(nil) }
    [{ "a:1" => 2 }, @ring].each do |servers|
      assert_refused(TypeError, "#{servers.class}; give") { SameRing.from_servers(servers) }
    end
    assert_equal %w[b:1 a:1], SameRing.from_servers(Set["b:1", "a:1"]).nodes
  end

  def test_several_marks_are_made_together_or_not_at_all
    assert_equal %w[a:1 b:1 c:1], down(@ring.mark_down(["a:1", :"b:1"]))
    assert_equal %w[b:1], down(@ring.mark_up(%w[a:1 c:1].each))
    assert_unchanged(@ring) do
      assert_refused(SameRing::Error, "absent") { @ring.mark_down(%w[a:1 absent]) }
    end
  end

  def test_sync_keeps_marks_and_replace_does_not
    ring = Ring.new(NAMES).mark_down(%w[a b])
    assert_equal %w[b], down(ring.sync(NAMES.drop(1)).sync(NAMES))
    assert_empty down(ring.replace(NAMES))
  end

  def test_previous_is_the_ring_before_the_last_sync_that_changed_it
    assert_nil @ring.previous
    before = @ring.dump
    @ring.sync(%w[x y]).sync(%w[x y]).mark_down("x").previous.clear
    assert_equal [before, before], [@ring.previous.dump, @ring.copy.previous.dump]
    assert_equal [%w[x y], nil], [@ring.sync("z").previous.nodes, @ring.previous.previous]
  end

  def test_the_generation_differs_after_each_change_and_only_then
    calls = [[:sync, NAMES], [:mark_down, "a"], [:add, "z"], [:remove, "z"]]
    seen = calls.map { |call| Array.new(2) { @ring.send(*call).generation }.uniq }
    assert_equal [[1] * 4, 4], [seen.map(&:size), seen.uniq.size]
  end

  def test_history_leaves_no_trace
    random = Random.new(1)
    ring = Ring.new
    100.times do
      names = numbered(12).sample(random.rand(1..12), random:)
      assert_equal Ring.new(names).fingerprint, ring.sync(names).fingerprint
    end
  end
end
