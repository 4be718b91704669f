# frozen_string_literal: true

# samering and its peers in Ruby. bench/README.md describes the protocol.

LIBRARY = ENV.fetch("BENCH_LIBRARY")
WORK = ENV.fetch("BENCH_WORK")
SCHEME = ENV.fetch("BENCH_SCHEME")
BATCH = Integer(ENV.fetch("BENCH_BATCH"))
NODES = File.readlines(ENV.fetch("BENCH_NODES"), chomp: true, encoding: "UTF-8")
KEYS = File.readlines(ENV.fetch("BENCH_KEYS"), chomp: true, encoding: "UTF-8")
CLOCK = WORK == "fetch" ? Process::CLOCK_MONOTONIC : Process::CLOCK_PROCESS_CPUTIME_ID

# Made once, or the timed work would pay for collecting them.
ARGUMENTS = Hash.new do |made, slice|
  made[slice] = WORK == "get_many" ? KEYS[*slice].each_slice(BATCH).to_a : KEYS[*slice]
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

SERVERS = NODES.to_h { |name| [name, Server.new(name)] }

# Every ring answers to `look_up`. An alias costs nothing, where a block or `send` would.
def with_look_up(ring, method)
  ring.class.alias_method(:look_up, method)
  ring
end

def samering_ring
  require "samering"
  ring = if WORK == "watch"
           SameRing.watch(ENV.fetch("BENCH_NODES"), scheme: SCHEME)
         else
           SameRing::Ring.new(NODES, scheme: SCHEME)
         end
  with_look_up(ring, WORK == "get_many" ? :get_many : :get)
end

# The nodes of this work are real servers, which the driver started.
def dalli_client(**options)
  with_look_up(Dalli::Client.new(NODES, options), :get)
end

def dalli_ring
  require "dalli"
  return dalli_client if WORK == "fetch"

  with_look_up(Dalli::Ring.new(SERVERS.values, { threadsafe: false }), :server_for_key)
end

def dalli_adapter
  require "samering/dalli"
  return dalli_client(samering: SCHEME) if WORK == "fetch"

  adapter = SameRing.module_eval("DalliRing", __FILE__, __LINE__) # a private constant
  with_look_up(adapter.new(samering_ring, SERVERS, failover: true, prefix: nil), :server_for_key)
end

def redis_ring
  require "redis/hash_ring"
  with_look_up(Redis::HashRing.new(SERVERS.values), :get_node)
end

def redis_adapter
  require "samering/redis"
  with_look_up(SameRing::RedisRing.new(SERVERS.values, scheme: SCHEME), :get_node)
end

def build
  return samering_ring if LIBRARY == "samering"
  return LIBRARY == "adapter" ? dalli_adapter : dalli_ring if SCHEME == "dalli"

  LIBRARY == "adapter" ? redis_adapter : redis_ring
end

# `while` adds less to each call than a block does.
def look_up_each(ring, items)
  index = -1
  size = items.size
  ring.look_up(items[index]) while (index += 1) < size
end

def elapsed(ring, items, passes)
  start = Process.clock_gettime(CLOCK, :nanosecond)
  case WORK
  when "build" then passes.times { SameRing::Ring.new(NODES, scheme: SCHEME) }
  when "sync" then passes.times { ring.sync(NODES) }
  when "remove_add" then passes.times { ring.remove(NODES.last).add(NODES.last) }
  when "replicas" then passes.times { items.each { |key| ring.replicas(key, 3) } }
  else passes.times { look_up_each(ring, items) }
  end
  Process.clock_gettime(CLOCK, :nanosecond) - start
end

def owners(ring, items) = items.flat_map { |item| ring.look_up(item) }.join(" ")

ring = build
$stdout.sync = true
puts "ready"
$stdin.each_line do |request|
  verb, *numbers = request.split
  first, count, passes = numbers.map { |number| Integer(number) }
  items = ARGUMENTS[[first, count]]
  puts verb == "owners" ? owners(ring, items) : elapsed(ring, items, passes)
end
