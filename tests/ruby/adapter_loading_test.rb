# frozen_string_literal: true

require_relative "helper"

# How the adapters are loaded, and what they make of other versions of their clients. Each case
# has an interpreter of its own.
class AdapterLoadingTest < RingTest
  # The outline of a Dalli. The blanks are its version, the name of the client's method that gives
  # the ring, the ring's arguments, and how it gets its servers from them.
  OUTLINE = <<~RUBY
    module Dalli
      VERSION = "%<version>s"
      Server = Struct.new(:name, :weight) { def alive? = true }
      class Ring
        attr_reader :servers
        def initialize(%<arguments>s) = @servers = %<servers>s
        def server_for_key(_key) = servers.first
      end
      class Client
        def initialize(names = nil, options = {}) = (@names, @options = names, options)
        def get(key) = %<hook>s.server_for_key(key).name
        private def %<hook>s
          names, protocol, options = @names, Server, @options
          servers = names.map { Server.new(_1, 1) }
          @ring ||= Ring.new(%<arguments>s)
        end
      end
    end
    require "samering"
    keys = Array.new(50) { "user:\#{_1}" }
    $stderr = $stdout
    p keys.map { Dalli::Client.new(%%w[a b c]).get(_1) }.uniq
    begin
      p keys.map { Dalli::Client.new(%%w[a b c], samering: "ketama").get(_1) } ==
        SameRing::Ring.new(%%w[a b c]).get_many(keys)
    rescue SameRing::Error => e
      puts e.message
    end
  RUBY

  SIGNATURES = { "3.0.0" => "servers, options", "3.2.1" => "names, protocol, options",
                 "4.3.3" => "names, protocol, options", "5.0.0" => "names, options" }.freeze

  def outline(version, arguments, hook: "ring")
    servers = arguments.include?("names") ? "names.map { Server.new(_1, 1) }" : "servers"
    script = format(OUTLINE, version:, arguments:, hook:, servers:)
    run_command(RbConfig.ruby, "-e", script).lines(chomp: true)
  end

  def test_each_signature_of_dallis_ring
    SIGNATURES.each { |version, list| assert_equal ['["a"]', "true"], outline(version, list) }
  end

  def test_a_later_dalli_gets_one_warning_and_only_if_the_option_is_used
    stock, warning, *rest = outline("6.0.0", "names, protocol, options, servers")
    assert_equal ['["a"]', ["true"]], [stock, rest]
    assert_match(/\Asamering: .*Dalli 3 to 5.*6\.0\.0/, warning)
  end

  def test_a_dalli_without_the_hook_is_refused_and_its_stock_clients_work
    stock, error = outline("6.0.0", "names, options", hook: "router")
    assert_equal '["a"]', stock
    assert_match(/6\.0\.0, which lacks/, error)
  end

  def test_a_redis_that_ignores_the_ring_is_refused_and_its_stock_clients_work
    assert_match(/\Astock\n.*redis 4 to 6.*7\.0\.0, which lacks/, run_ruby(<<~RUBY))
      class Redis
        VERSION = "7.0.0"
        class Distributed
          attr_reader :ring
          def initialize(_nodes, _options = {}) = @ring = :stock
        end
      end
      $LOADED_FEATURES << "redis.rb" << "redis/distributed.rb"
      require "samering/redis"
      puts Redis::Distributed.new([]).ring
      Redis::Distributed.new([], ring: SameRing::RedisRing.new) rescue puts $!.message
    RUBY
  end

  def test_the_orders_of_loading_that_the_manual_gives
    script = <<~RUBY
      ARGV.each { require _1 }
      p [Dalli::Client.new("a:1", samering: "ketama").samering_fingerprint,
         Redis::Distributed.new([], ring: SameRing::RedisRing.new).nodes]
    RUBY
    [%w[dalli samering samering/redis], %w[samering samering/dalli samering/redis],
     %w[dalli redis samering/redis samering/dalli]].each do |order|
      output, errors, = Open3.capture3(RbConfig.ruby, "-w", "-e", script, *order)
      assert_equal [Ring.new("a:1").fingerprint, []].inspect, output.chomp, errors
      refute_includes errors, "samering"
    end
  end
end
