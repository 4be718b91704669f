# frozen_string_literal: true

require_relative "helper"
require_relative "support/dalli_stand_in"
require "samering/redis"

# Dalli's real client and ring, over servers that never open a socket.
class DalliTest < RingTest
  SERVERS = %w[a:11211 b:11211 c:11212 d:11211].freeze

  def setup = @dead = []

  def client(servers = SERVERS, **options)
    Dalli::Client.new(servers, dead: @dead, threadsafe: false, **options)
  end

  def owners(...) = client(...).then { |made| KEYS.map { |key| made.get(key) } }

  def test_every_scheme_places_as_its_ring_does
    SameRing.schemes.each do |scheme|
      expected = quietly { Ring.new(SERVERS, scheme:) }.get_many(KEYS)
      assert_equal expected, quietly { owners(samering: scheme) }, scheme
    end
  end

  def test_other_clients_are_untouched
    refute_equal owners, owners(samering: :ketama)
    assert_equal owners, owners(samering: nil)
    assert_equal 640, client.send(:ring).continuum.size
  end

  def test_weights_labels_and_options
    nodes = { "a:11211" => 3, "b:11211" => { weight: 2, label: "shard" } }
    options = { scheme: "twemproxy", hash: "md5" }
    assert_equal Ring.new(nodes, options).get_many(KEYS),
                 owners("a:11211:3,b", samering: { **options, "weights" => { "b:11211" => 2 },
                                                              labels: { "b:11211" => "shard" } })
  end

  def test_the_dalli_scheme_agrees_with_stock_clients_through_a_failure
    servers = SERVERS.zip([3, 1, 2, 5]).map { |parts| parts.join(":") }
    assert_equal owners(servers), owners(servers, samering: {})
    @dead << "d:11211"
    assert_equal owners(servers), owners(servers, samering: "dalli")
  end

  def test_other_schemes_fail_over_as_mark_down_does_and_come_back
    made = client(samering: "libmemcached")
    ring = Ring.new(SERVERS, scheme: "libmemcached")
    @dead << "b:11211"
    assert_equal(ring.copy.mark_down("b:11211").get_many(KEYS), KEYS.map { |key| made.get(key) })
    @dead.clear
    assert_equal(ring.get_many(KEYS), KEYS.map { |key| made.get(key) })
  end

  def test_a_hash_tag_does_not_stop_failover
    made = client(samering: { hash_tag: "{}" })
    @dead << made.get("{tag}")
    assert_includes SERVERS - @dead, made.get("{tag}")
  end

  def test_no_server_is_dallis_own_error
    @dead << client(samering: "ketama").get("k")
    assert_raises(Dalli::RingError) { client(samering: "ketama", failover: false).get("k") }
    @dead.replace(SERVERS)
    assert_raises(Dalli::RingError) { client(samering: "ketama").get("k") }
  end

  def test_multi_get_groups_by_the_scheme
    groups = client(samering: "nginx").send(:ring).keys_grouped_by_server(KEYS)
    assert_equal Ring.new(SERVERS, scheme: "nginx").group(KEYS), groups.transform_keys(&:name)
  end

  def test_the_options_name_may_be_a_string
    assert_equal owners(samering: "ketama"), owners("samering" => "ketama")
  end

  def test_odd_lists_are_placed_as_stock_dalli_places_them
    ["a,b,b", "a,b:11211,b", "a:1:2,b:1:1,b:1:1", "b:1:1,a:1:3,b:1:5,c:1:2", "a:1:0", "a,a",
     "a:1:0,b:1:1", "[::1]:1,/nonexistent/b.sock:2"].each do |servers|
      assert_equal owners(servers), quietly { owners(servers, samering: "dalli") }, servers
    end
  end

  def test_a_repeated_server_fails_over_as_stock_dallis_does
    @dead << "b:1"
    servers = "a:1:2,b:1:1,c:1:3,b:1:2"
    assert_equal(owners(servers), quietly { owners(servers, samering: "dalli") })
  end

  def test_other_schemes_count_a_repeated_server_once_and_say_so
    assert_output("", /^samering: "b:11211" is listed again/) do
      assert_equal owners("a,b", samering: "ketama"), owners("a,b,b", samering: "ketama")
    end
  end

  def test_the_namespace_is_hashed_unless_told_otherwise
    ring = Ring.new(SERVERS, scheme: "libmemcached")
    assert_equal ring.get_many(KEYS.map { "app:#{_1}" }),
                 owners(namespace: "app", samering: "libmemcached")
    samering = { scheme: "libmemcached", hash_namespace: false }
    ["app", :user, -> { "app" }].each do |namespace|
      assert_equal ring.get_many(KEYS), owners(namespace:, samering:)
    end
    assert_output("", /no namespace/) { client(samering:) }
  end

  def test_the_fingerprint_is_shown_and_placement_outlasts_close
    made = client(samering: "ketama")
    ring = Ring.new(SERVERS)
    assert_equal ring.fingerprint, made.samering_fingerprint
    made.close
    assert_equal(ring.get_many(KEYS), KEYS.map { |key| made.get(key) })
    assert_nil client.samering_fingerprint
  end

  def test_bad_settings
    assert_refused(TypeError, "hash_namespace") { client(samering: { hash_namespace: "false" }) }
    assert_refused(SameRing::Error, "ketama") { client(samering: "ketamma") }
    assert_refused(TypeError, "TrueClass") { client(samering: true) }
    assert_refused(TypeError, "labels") { client(samering: { labels: ["x"] }) }
    assert_refused(SameRing::Error, '"a"') { owners(samering: { labels: { "a" => "x" } }) }
    assert_refused(SameRing::Error, "weight") { owners("a:1:2,b", samering: "mpchash") }
  end
end

# Redis::Distributed, whose clients connect only when given a command.
class RedisTest < RingTest
  URLS = %w[a b c d].map { |name| "unix:///nonexistent/#{name}.sock" }.freeze

  def distributed(**options)
    Redis::Distributed.new(URLS,
                           ring: SameRing::RedisRing.new(**options))
  end

  def owners(redis, keys = KEYS) = keys.map { |key| redis.node_for(key).id }
  def ids = Redis::Distributed.new(URLS).nodes.map(&:id)

  def test_the_default_is_the_stock_placement
    keys = [*KEYS, *KEYS.map { |key| "{#{key}}x" }]
    assert_equal owners(Redis::Distributed.new(URLS), keys), owners(distributed, keys)
  end

  def test_any_scheme_with_weights_and_labels
    redis = distributed(scheme: "ketama", weights: { ids[0] => 3 }, labels: { ids[1] => "shard" })
    ring = Ring.new(ids).add(ids[0] => 3, ids[1] => { label: "shard" })
    assert_equal ring.get_many(KEYS), owners(redis)
    assert_equal ring.replicas("k"), redis.ring.iter_nodes("k").map(&:id)
  end

  def test_nodes_come_and_go
    redis = distributed(scheme: "nginx")
    node = redis.nodes.last
    redis.ring.remove_node(node)
    assert_equal Ring.new(ids.first(3), scheme: "nginx").get_many(KEYS), owners(redis)
    redis.add_node(URLS.last)
    assert_equal Ring.new(ids, scheme: "nginx").get_many(KEYS), owners(redis)
    assert_nil SameRing::RedisRing.new([node]).remove_node(node).get_node("k")
  end

  def test_a_copy_has_the_same_placement_and_its_own_connections
    ring = SameRing::RedisRing.new(scheme: "ketama")
    redis = Redis::Distributed.new(URLS, ring:)
    before = redis.nodes
    copies = [redis.dup, redis.dup.dup, Redis::Distributed.new(URLS, ring:)]
    assert_same ring, redis.ring
    assert_equal before, redis.nodes
    assert_equal 16, [redis, *copies].flat_map(&:nodes).uniq.size
    copies.each do |copy|
      assert_equal owners(redis), owners(copy)
      assert_includes copy.nodes, copy.node_for("k")
      assert_equal copy.node_for("k"), copy.ring.iter_nodes("k").first
    end
  end

  def test_copies_agree_after_any_of_them_changes
    redis = distributed(scheme: "ketama")
    copy = redis.dup
    copy.ring.remove_node(copy.nodes.last)
    assert_equal [Ring.new(ids.first(3)).fingerprint] * 3,
                 [redis, copy, redis.dup].map(&:samering_fingerprint)
    copy.add_node(URLS.last)
    assert_equal [Ring.new(ids).get_many(KEYS)] * 2, [owners(redis), owners(copy)]
    assert_empty redis.nodes & copy.nodes
  end

  def test_the_options_name_may_be_a_string
    redis = Redis::Distributed.new(URLS, "ring" => SameRing::RedisRing.new(scheme: "ketama"))
    assert_equal Ring.new(ids).get_many(KEYS), owners(redis)
  end

  def test_dallis_option_is_not_passed_over_in_silence
    assert_output("", /takes ring:/) { Redis::Distributed.new([], samering: "ketama") }
  end

  def test_stock_clients_are_untouched
    copy = Redis::Distributed.new(URLS).dup
    assert_instance_of Redis::HashRing, copy.ring
    assert_equal ids, copy.nodes.map(&:id)
    assert_nil copy.samering_fingerprint
  end

  def test_a_refused_node_is_not_added
    ring = SameRing::RedisRing.new(weights: { ids[0] => 2 })
    assert_refused(SameRing::Error, "weight") { Redis::Distributed.new(URLS, ring:) }
    assert_empty ring.nodes
  end

  def test_a_stray_id_warns_once
    assert_output("", /\Asamering: [^\n]*"typo"[^\n]*\n\z/) do
      owners(distributed(labels: { "typo" => "x" }))
    end
  end
end
