# frozen_string_literal: true

require_relative "helper"
require_relative "support/dalli_stand_in"
require "samering/redis"

# What both adapters do with a ring that they follow. No server is there, and none is dialled.
module FollowingTests
  KEYS = RingTest::KEYS
  PATHS = %w[a b c d e].map { |name| "/nonexistent/#{name}.sock" }.freeze

  def setup
    @log = []
    @ring = SameRing::Ring.new(PATHS.first(3))
    @client = follow(@ring)
  end

  def closed = @log.filter_map { |event, name| name if event == :close }

  def assert_follows(ring, client = @client)
    assert_equal ring.get_many(KEYS), owners(client)
    assert_equal ring.fingerprint, client.samering_fingerprint
  end

  def test_every_kind_of_change_is_followed
    assert_follows @ring
    assert_follows @ring.sync(PATHS)
    assert_follows @ring.mark_down(PATHS.first(2))
    assert_follows @ring.add(PATHS.last => { weight: 3, label: "shard" })
    assert_follows @ring.remove(PATHS[2])
    assert_follows @ring.mark_up(PATHS.first(2))
  end

  def test_a_watched_file_is_followed_by_requests_alone
    Dir.mktmpdir do |folder|
      File.write("#{folder}/ring", @ring.dump)
      client = follow(SameRing.watch("#{folder}/ring", every: 0.001))
      copy = client.dup
      assert_follows @ring, client
      wanted = SameRing::Ring.new(PATHS, scheme: "balanced")
      File.write("#{folder}/next", wanted.dump)
      File.rename("#{folder}/next", "#{folder}/ring")
      200.times { owners(client) == wanted.get_many(KEYS) ? break : sleep(0.01) }
      [client, copy].each { |follower| assert_follows wanted, follower }
    end
  end

  def test_previous_shares_the_connections_and_is_one_deep
    assert_nil @client.samering_previous
    before = @ring.copy
    kept = connections(@client)
    @ring.sync(PATHS.drop(1))
    assert_follows before, @client.samering_previous
    assert_equal kept, connections(@client.samering_previous)
    assert_equal kept.drop(1), connections(@client).first(2)
    assert_nil @client.samering_previous.samering_previous
    assert_follows @ring
  end

  def test_a_server_is_closed_once_previous_lets_it_go
    owners(@client)
    assert_follows @ring.sync(PATHS.drop(1))
    assert_empty closed
    assert_follows @ring.sync(PATHS.drop(2))
    assert_equal PATHS.first(1), closed
  end

  def test_history_leaves_nothing_behind
    200.times do |round|
      @ring.sync([PATHS.first, "/nonexistent/#{round}.sock"])
      connections(@client)
    end
    assert_follows SameRing::Ring.new(@ring.nodes)
    assert_equal 200, closed.size
  end

  def test_shards_may_share_an_address
    ring = SameRing::Ring.new(%w[s1 s2].to_h { ["#{PATHS.first} #{_1}", { label: _1 }] })
    ring.add(["#{PATHS.first} #2", "#{PATHS.first} web1", "unix:#{PATHS.first}"])
    assert_equal PATHS.first(1), owners(follow(ring)).uniq
    assert_equal 1, connections(follow(ring)).size
  end

  def test_previous_passes_over_a_node_that_is_down_but_not_one_that_left
    dead, drained, staying = PATHS
    @ring.sync([{ name: dead, down: true }, staying, PATHS.last])
    assert_equal [drained, staying], owners(@client.samering_previous).uniq.sort
    @ring.sync([dead, staying, PATHS.last, drained]).mark_down([staying, PATHS.last])
    assert_nil @client.samering_previous
  end

  def test_a_name_that_is_no_address_loses_nothing
    good = @ring.copy
    assert_follows good
    @ring.sync([*PATHS, self.class::NO_ADDRESS])
    _, errors = capture_io { 2.times { assert_follows good } }
    assert_equal 1, errors.scan("cannot read a node's name").size
    refute_includes errors, "secret"
    assert_refused(SameRing::Error, "cannot read") { owners(follow(@ring)) }
    assert_follows @ring.sync(PATHS)
    assert_follows good, @client.samering_previous
    assert_follows @ring, follow(@ring)
  end

  def test_threads_get_an_owner_from_one_ring_or_the_other
    lists = [PATHS.first(3), PATHS.last(3)]
    allowed = lists.map { |list| SameRing::Ring.new(list).get_many(KEYS) }.transpose
    readers = Array.new(3) { Thread.new { Array.new(10) { owners(@client) } } }
    @ring.sync(lists.rotate!.first) && Thread.pass while readers.any?(&:alive?)
    seen = readers.flat_map(&:value).transpose
    assert_empty(seen.zip(allowed).flat_map { |found, either| found - either })
  end
end

# Dalli's real client, over stand-ins for its servers.
class DalliFollowingTest < RingTest
  include FollowingTests

  NO_ADDRESS = "memcached://user:secret@bad host"

  def follow(samering, **options) = Dalli::Client.new(samering:, dead: [], log: @log, **options)
  def owners(client) = KEYS.map { |key| client.get(key) }
  def connections(client) = client.send(:ring).servers

  def test_nothing_may_compete_with_the_ring
    assert_refused(SameRing::Error, "list of servers") { Dalli::Client.new(PATHS, samering: @ring) }
    assert_refused(SameRing::Error, "scheme") { follow({ ring: @ring, scheme: "nginx" }) }
    assert_refused(TypeError, "String") { follow({ ring: "cache.ring" }) }
    assert_refused(SameRing::Error, "list") { owners(follow(quietly { Ring.new(["a:1,b:1"]) })) }
  end

  def test_failover_and_the_namespace_work_as_with_a_list
    client = follow({ ring: @ring, hash_namespace: false }, namespace: "app", dead: PATHS.first(1))
    assert_equal @ring.copy.mark_down(PATHS.first).get_many(KEYS), owners(client)
  end

  def test_an_empty_ring_has_no_server
    @ring.clear
    assert_raises(Dalli::RingError) { @client.get("k") }
  end

  def test_close_reaches_a_server_that_only_previous_holds
    owners(@client)
    assert_follows @ring.sync(PATHS.drop(1))
    @client.close
    assert_equal PATHS, closed.sort
    assert_follows @ring
  end

  def test_a_quiet_block_drains_a_server_that_left_during_it
    @client.multi do
      owners(@client)
      @ring.sync(PATHS.drop(1))
      owners(@client)
    end
    assert_includes @log, [:noop, PATHS.first]
  end

  def test_the_ring_holds_still_while_its_servers_are_locked
    before = @ring.copy
    @client.send(:ring).lock do
      @ring.sync(PATHS)
      assert_follows before
    end
    assert_follows @ring
  end

  def test_a_block_given_to_the_previous_client_reaches_the_present_owners
    @ring.sync(PATHS)
    @client.samering_previous.send(:ring).lock { assert_follows @ring }
  end
end

# Redis::Distributed, whose clients connect only when given a command.
class RedisFollowingTest < RingTest
  include FollowingTests

  NO_ADDRESS = "redis://:secret@bad host"

  # Stands in for the commands of a transaction, and logs +close+.
  class Distributed < Redis::Distributed
    def initialize(nodes, options)
      @log = options[:log]
      super(nodes, options.except(:log))
    end

    def add_node(options)
      log = @log
      super.tap do |node|
        node.define_singleton_method(:close) { log&.push([:close, options[:path]]) }
        %i[watch multi exec discard unwatch].each do |command|
          node.define_singleton_method(command) { |*, &block| block&.call || options[:path] }
        end
      end
    end
  end

  def follow(ring) = Distributed.new([], ring:, log: @log)
  def owners(client) = KEYS.map { |key| client.node_for(key).id[%r{/nonexistent.*\.sock}] }
  def connections(client) = client.nodes

  def test_nothing_may_compete_with_the_ring
    url = "unix://#{PATHS.last}"
    assert_refused(SameRing::Error, "list of servers") { Distributed.new([url], ring: @ring) }
    assert_refused(SameRing::Error, "change the ring") { @client.add_node(url) }
    assert_follows @ring
  end

  def test_addresses_and_the_clients_options
    names = ["127.0.0.1:7001", "redis://127.0.0.1:7002/3", "127.0.0.2"]
    nodes = Redis::Distributed.new([], ring: Ring.new(names), db: 3).nodes
    assert_equal([["127.0.0.1", 7001, 3], ["127.0.0.1", 7002, 3], ["127.0.0.2", 6379, 3]],
                 nodes.map { |node| node.connection.values_at(:host, :port, :db) })
  end

  def test_a_sockets_id_under_version_4_names_its_database
    ring = Ring.new(["unix://#{PATHS.first}/2"], scheme: "redis-rb-4")
    place = Redis::Distributed.new([], ring:).nodes.first.connection
    assert_equal [PATHS.first, 2], [place[:id][%r{/nonexistent.*\.sock}], place[:db]]
  end

  def test_a_copy_has_its_own_connections
    assert_empty @client.nodes & @client.dup.nodes
  end

  def test_a_transaction_ends_on_the_server_where_it_began
    endings = [*%i[exec discard unwatch].map(&:to_proc), ->(client) { client.multi { nil } }]
    endings.each do |ending|
      client = follow(@ring.sync(PATHS.first(1)))
      client.watch("k")
      @ring.sync(PATHS.last(1))
      assert_equal PATHS.first, ending.call(client)
      assert_equal @ring.fingerprint, client.samering_fingerprint
    end
  end

  def test_a_watch_that_fails_or_has_a_block_lets_the_ring_go
    assert_raises(Redis::Distributed::CannotDistribute) { @client.watch("a", "b") }
    assert_follows @ring.sync(PATHS)
    @client.watch("k") { @ring.sync(PATHS.last(1)) }
    assert_equal @ring.fingerprint, @client.samering_fingerprint
  end
end
