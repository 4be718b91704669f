# frozen_string_literal: true

# samering and its peers in Ruby. bench/README.md describes the protocol.

WORK = ENV.fetch("BENCH_WORK")
BATCH = Integer(ENV.fetch("BENCH_BATCH"))
NODES = File.readlines(ENV.fetch("BENCH_NODES"), chomp: true, encoding: "UTF-8")
KEYS = File.readlines(ENV.fetch("BENCH_KEYS"), chomp: true, encoding: "UTF-8")

# Made once, or the timed work would pay for collecting them.
ARGUMENTS = Hash.new do |made, slice|
  made[slice] = WORK == "get" ? KEYS[*slice] : KEYS[*slice].each_slice(BATCH).to_a
end

# Stands in for a client's server, so that nothing connects.
class Server
  attr_reader :name
  alias id name
  alias to_s name

  def initialize(name)
    @name = name
  end

  def weight = 1
  def alive? = true
end

# Every ring answers to `look_up`. An alias costs nothing, where a block or `send` would.
def with_look_up(ring, method)
  ring.class.alias_method(:look_up, method)
  ring
end

def samering_ring
  require "samering"
  ring = SameRing::Ring.new(NODES, scheme: ENV.fetch("BENCH_SCHEME"))
  with_look_up(ring, WORK == "get_many" ? :get_many : :get)
end

def dalli_ring
  require "dalli"
  ring = Dalli::Ring.new(NODES.map { |name| Server.new(name) }, { threadsafe: false })
  with_look_up(ring, :server_for_key)
end

def redis_ring
  require "redis"
  require "redis/hash_ring"
  abort "the installed redis-rb is #{Redis::VERSION}" unless
    Redis::VERSION.start_with?("4.") == (ENV.fetch("BENCH_SCHEME") == "redis-rb-4")
  with_look_up(Redis::HashRing.new(NODES.map { |name| Server.new(name) }), :get_node)
end

# `while` adds less to each call than a block does.
def look_up_each(ring, items)
  index = -1
  size = items.size
  ring.look_up(items[index]) while (index += 1) < size
end

def list_each(ring, items)
  index = -1
  size = items.size
  owners = [ring.look_up(items[index][0])] while (index += 1) < size
  owners
end

def elapsed(ring, items, passes)
  start = Process.clock_gettime(Process::CLOCK_PROCESS_CPUTIME_ID, :nanosecond)
  passes.times { WORK == "get_list" ? list_each(ring, items) : look_up_each(ring, items) }
  Process.clock_gettime(Process::CLOCK_PROCESS_CPUTIME_ID, :nanosecond) - start
end

def owners(ring, items)
  items.flat_map { |item| ring.look_up(WORK == "get_list" ? item[0] : item) }.join(" ")
end

builders = { "samering" => :samering_ring, "dalli" => :dalli_ring, "redis-rb" => :redis_ring }
ring = send(builders.fetch(ENV.fetch("BENCH_LIBRARY")))
$stdout.sync = true
puts "ready"
$stdin.each_line do |request|
  verb, *numbers = request.split
  first, count, passes = numbers.map { |number| Integer(number) }
  items = ARGUMENTS[[first, count]]
  puts verb == "owners" ? owners(ring, items) : elapsed(ring, items, passes)
end
