# frozen_string_literal: true

require_relative "helper"
require "timeout"
require "zlib"

# Threads, signals, Ractors and fork.
class ThreadsTest < RingTest
  # Hands the interpreter to another thread in the middle of every call.
  YIELDING = { scheme: "go-consistenthash",
               hash: ->(bytes) { Thread.pass || Zlib.crc32(bytes) } }.freeze

  def while_changing(ring)
    running = true
    writer = Thread.new { Thread.pass while ring.add("z").remove("z") && running }
    yield
  ensure
    running = false
    writer.join
  end

  def test_a_batch_belongs_to_one_ring
    ring = Ring.new(NAMES, YIELDING)
    allowed = [ring.get_many(KEYS), ring.copy.add("z").get_many(KEYS)]
    refute_equal(*allowed)
    while_changing(ring) { 5.times { assert_includes allowed, ring.get_many(KEYS) } }
  end

  def test_long_calls_can_be_interrupted
    ring = Ring.new(numbered(10_000), scheme: "pymemcache")
    other = ring.copy.add("z")
    keys = KEYS * 1000
    [[:get_many, keys], [:group, keys], [:moves, other, keys], [:diff, other]].each do |call|
      finished = false
      assert_raises(Timeout::Error) { Timeout.timeout(0.01) { finished = ring.send(*call) } }
      refute finished
    end
  end

  # Gives the thread once it is building without the interpreter's lock.
  def start_long_build(ring, call)
    nodes = numbered(5000)
    Thread.new { ring.send(call, nodes) }.tap { |thread| Thread.pass until thread.stop? }
  end

  def test_other_threads_read_during_a_long_build_and_writers_wait
    ring = Ring.new(NAMES)
    writer = start_long_build(ring, :replace)
    assert_equal NAMES, ring.nodes
    assert_equal [*numbered(5000), "z"], ring.add("z").nodes
    writer.join
  end

  def test_a_signal_handler_does_not_wait_for_a_long_build
    ring = Ring.new(NAMES)
    before = trap("USR1") { ring.remove("a") }
    writer = start_long_build(ring, :add)
    Process.kill("USR1", Process.pid)
    assert_equal NAMES.drop(1), ring.nodes
    assert_equal NAMES.drop(1) + numbered(5000), writer.value.nodes
  ensure
    trap("USR1", before)
  end

  def test_a_child_can_change_a_ring_that_was_in_a_long_build
    ring = Ring.new(NAMES)
    writer = start_long_build(ring, :replace)
    assert_predicate Process.wait2(fork { exit!(ring.add("z").size == 6) }).last, :success?
    writer.join
  end

  def test_a_signal_handler_may_change_a_ring
    ring = Ring.new(NAMES)
    done = Queue.new
    before = trap("USR1") { done << ring.replace("z") }
    Process.kill("USR1", Process.pid)
    assert_equal ["z"], done.pop.nodes
  ensure
    trap("USR1", before)
  end

  def test_writers_lose_no_update
    [{}, YIELDING].each do |options|
      ring = Ring.new([], options)
      groups = numbered(40).each_slice(10)
      groups.map { |names| Thread.new { names.each { |name| ring.add(name) } } }.each(&:join)
      assert_equal numbered(40).sort, ring.nodes.sort
    end
  end

  def test_a_busy_writer_does_not_starve_another
    ring = Ring.new(NAMES, YIELDING)
    busy = Thread.new { ring.add("z").remove("z") until ring.has("y") }
    Thread.pass until busy.backtrace&.any?
    Timeout.timeout(30) { ring.add("y") && busy.join }
    assert_equal [*NAMES, "y"], ring.nodes
  end

  # Runs fibers in turn, which is all that a Mutex needs of a scheduler.
  class Scheduler
    def initialize = @ready = []
    def fiber(&) = Fiber.new(&).tap(&:resume)
    def block(*) = Fiber.yield || true
    def unblock(_blocker, fiber) = @ready << fiber
    def kernel_sleep(*) = Fiber.yield(@ready << Fiber.current)
    def io_wait(*) = raise(NotImplementedError)
    def close = (@ready.shift.resume until @ready.empty?)
  end

  def test_scheduled_fibers_take_turns
    ring = Ring.new([], YIELDING.merge(hash: ->(bytes) { Zlib.crc32(bytes).tap { sleep 0 } }))
    Thread.new do
      Fiber.set_scheduler(Scheduler.new)
      NAMES.each { |name| Fiber.schedule { ring.add(name) } }
    end.join
    assert_equal NAMES, ring.nodes.sort
  end

  def test_threads_share_a_balancer
    balancer = Ring.new(NAMES, YIELDING).balancer(1)
    Array.new(4) { Thread.new { 25.times { balancer.acquire("hot") } } }.each(&:join)
    assert_equal([20] * 5, NAMES.map { |name| balancer.in_flight(name) })
  end

  def test_a_child_can_change_a_ring_that_another_thread_was_changing
    gate = Queue.new
    ring = Ring.new([], scheme: "go-consistenthash",
                        hash: ->(bytes) { Zlib.crc32(bytes).tap { gate.pop if bytes == "slow" } })
    writer = Thread.new { ring.add("slow") }
    Thread.pass until writer.stop?
    child = fork { exit!(ring.add("child").get_many(KEYS).uniq == ["child"]) }
    assert_predicate Process.wait2(child).last, :success?
    gate.close
    assert_equal ["slow"], writer.value.nodes
  end

  def test_only_a_frozen_ring_is_shareable
    ring = Ring.new(NAMES).add("f")
    refute Ractor.shareable?(ring)
    assert Ractor.shareable?(ring.freeze)
    assert Ractor.shareable?(Ractor.make_shareable(ring.dup))
    refute Ractor.shareable?(Ring.new([], scheme: "uhashring", hash: proc { 1 }).freeze)
  end

  # In another process, since starting a Ractor changes the interpreter for good.
  def test_ractors_share_a_frozen_ring
    assert_equal "[true, true, true]\n", run_ruby(<<~RUBY)
      work = Module.new do
        def self.on(ring) = [ring.get(1), ring.get_many(1..99), ring.copy.add("z").shares]
      end
      ring = SameRing::Ring.new(%w[a b c]).freeze
      ractors = Array.new(3) { Ractor.new(work, ring) { |w, r| Array.new(300) { w.on(r) }.uniq } }
      p(ractors.map { |r| (r.respond_to?(:value) ? r.value : r.take) == [work.on(ring)] })
    RUBY
  end

  # From Ruby 3.3 on, a Ractor that sleeps may wake in another native thread.
  def test_each_ractor_rescues_its_own_error
    assert_equal "[[0], [1], [2], [3]]\n", run_ruby(<<~RUBY)
      ractors = Array.new(4) do |number|
        Ractor.new(number) do |own|
          Array.new(100) do
            hash = ->(_) { sleep(0.0001) && raise(IOError, own.to_s) }
            SameRing::Ring.new("a", scheme: "go-consistenthash", hash:)
          rescue IOError => e
            e.message.to_i
          end
        end
      end
      p(ractors.map { |r| (r.respond_to?(:value) ? r.value : r.take).uniq })
    RUBY
  end
end
