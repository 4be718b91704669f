# frozen_string_literal: true

require_relative "helper"

# Limits and leaks, each in a process of its own.
class MemoryTest < RingTest
  GIB = 2**30

  # Kilobytes by which the process grows over the block's last run, after one to warm up.
  GROWTH = <<~'RUBY'
    $VERBOSE = nil
    def resident = File.read("/proc/self/status")[/^VmRSS:\s*(\d+)/, 1].to_i
    def growth = Array.new(2) { yield; GC.start; resident }.reverse.reduce(:-)
    names = Array.new(20) { |i| "cache-#{i}" }
    ring = SameRing::Ring.new(names, scheme: "redis-rb-4")
  RUBY

  def assert_flat(work)
    assert_operator Integer(run_ruby("#{GROWTH}\nputs growth { #{work} }")), :<, 2048
  end

  def test_a_million_look_ups
    assert_flat '500_000.times { |i| ring.get(i); ring.get("k") }; 500.times { ring.group(1..999) }'
  end

  def test_ten_thousand_changes
    assert_flat '5000.times { ring.add("z").remove("z") }'
  end

  def test_following_a_fleet
    assert_flat "2000.times { |i| ring.sync([*names, i.to_s]).mark_down(i.to_s).previous }"
  end

  def test_errors_and_throws
    assert_flat <<~RUBY
      failing = false
      hash = ->(bytes) { failing ? throw(:out) : bytes.sum }
      odd = SameRing::Ring.new(names, scheme: "go-consistenthash", vnodes: 100, hash:)
      failing = true
      3000.times do
        catch(:out) { odd.add("z") }
        catch(:out) { odd.group(1..200) }
        catch(:out) { odd.diff(ring) }
        ring.add([*names, nil]) rescue TypeError
        ring.add([*names, ""]) rescue SameRing::Error
        ring.group([*1..200, nil]) rescue TypeError
      end
    RUBY
  end

  # Were the collector blind to their size, it would let 400 MB of rings pile up.
  def test_dropped_rings_are_collected_in_time
    peak = run_ruby(<<~RUBY)
      #{GROWTH}
      ring.add((1..200).map(&:to_s))
      puts Array.new(500) { ring.add("z").tokens.first; ring.remove("z").copy; resident }.max
    RUBY
    assert_operator Integer(peak), :<, 200 * 1024
  end

  def test_a_replaced_ring_is_freed_without_the_collector
    assert_operator Integer(run_ruby(<<~RUBY)), :<, 8192
      #{GROWTH}
      GC.disable
      before = resident
      1000.times { ring.add("z").remove("z").get_many(%w[k l]) }
      puts resident - before
    RUBY
  end

  LIMITS = {
    "Ring.new(Array.new(65_536, &:to_s))" => "65535",
    "Ring.new((1..).lazy.map(&:to_s))" => "65535",
    'Ring.new(%w[a b], scheme: "redis-rb", vnodes: 2**24 + 1)' => "33554432",
    'Ring.new("a" => 2**40, scheme: "nginx")' => "33554432",
    'Ring.new("a" => 2**40 + 1)' => "weight",
    'Ring.new("a", scheme: "balanced", slots: 2**25)' => "16777216",
    'Ring.new("a", scheme: "mpchash", probes: 2**31)' => "probes",
    'Ring.new("a" * 1025)' => "1024",
    'Ring.new("a").buckets(2**40)' => "count",
    'SameRing.loads("#" * (2**25 + 1))' => "32 MiB",
    'SameRing.load("/dev/zero")' => "32 MiB"
  }.freeze

  def test_each_limit_refuses_under_a_cap
    script = LIMITS.keys.map { |code| "begin; #{code}; rescue Error; puts $!.message; end\n" }.join
    messages = run_ruby("include SameRing\n#{script}", rlimit_as: GIB).lines
    assert_equal LIMITS.size, messages.size
    LIMITS.values.zip(messages) { |word, message| assert_includes message.delete(","), word }
  end

  def test_running_out_of_memory_leaves_the_ring_whole
    assert_equal "a\n", run_ruby(<<~'RUBY')
      ring = SameRing::Ring.new("a", scheme: "nginx")
      size = File.read("/proc/self/status")[/^VmSize:\s*(\d+)/, 1].to_i * 1024
      Process.setrlimit(:AS, size + 2**25)
      begin
        ring.add("b" => 200_000)
      rescue NoMemoryError
        puts ring.get_many(1..99).uniq
      end
    RUBY
  end

  def test_ten_thousand_nodes_and_the_longest_name
    ring = Ring.new([*numbered(9999), "x" * 1024])
    assert_equal ring.nodes.sort, ring.replicas("k" * 1_000_000).sort
  end
end
