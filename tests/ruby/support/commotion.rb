# frozen_string_literal: true

# Threads, signal handlers and finalizers change three rings, while the heap is compacted and the
# environment is rewritten. Prints whether each ring ended with every change, placed as a new one.
require "samering"
require "tempfile"
require "zlib"

OPTIONS = { scheme: "go-consistenthash", vnodes: 2 }.freeze
random = Random.new(12)
rings = []
meddling_hash = lambda do |bytes|
  case random.rand(400)
  when 0..40 then Thread.pass
  when 41..60 then rings.last&.get("inner")
  when 61 then GC.compact
  end
  Zlib.crc32(bytes)
end
seeds = Array.new(300) { |i| "seed-#{i}" }
# Built with the interpreter's lock, without it, and through Ruby code.
rings.push(SameRing::Ring.new("seed", OPTIONS), SameRing::Ring.new(seeds, **OPTIONS, vnodes: 500),
           SameRing::Ring.new("seed", **OPTIONS, hash: meddling_hash))

added = []
add = ->(name) { (added << name) && rings.each { |ring| ring.add(name) } }
finalizer = ->(name) { proc { add.call(name) } }
signals = 0
trap("USR1") { add.call("signal-#{signals += 1}") }

file = Tempfile.new.tap { _1.syswrite("scheme = node-hashring\na\nb\n") }
variables = Array.new(50) { |i| ["SAMERING_TEST_#{i}", "x"] }.to_h
running = true
others = [
  -> { ENV.update(variables) && variables.each_key { |name| ENV.delete(name) } },
  -> { SameRing.load(file.path).reload },
  -> { rings.each { |ring| ring.group(1..20) } }
].map { |work| Thread.new { work.call.then { Thread.pass } while running } }

writers = Array.new(3) do |writer|
  Thread.new do
    8.times do |round|
      ObjectSpace.define_finalizer(+"", finalizer.call("finalizer-#{writer}-#{round}"))
      Process.kill("USR1", Process.pid)
      add.call("thread-#{writer}-#{round}")
    end
  end
end
writers.each(&:join)
running = false
others.each(&:join)
GC.start
GC.disable

abort "no finalizer or handler ran" unless signals.positive? && added.grep(/finalizer/).any?
p(rings.map do |ring|
  fresh = SameRing::Ring.new(ring, ring.options.except(:hash))
  (added - ring.nodes).empty? && ring.tokens.to_a == fresh.tokens.to_a
end)
