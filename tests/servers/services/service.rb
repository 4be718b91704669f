# frozen_string_literal: true

# usage: service.rb RING_FILE EVERY SOCKET...
#
# A preforking service on the Ruby example, with a worker for each inherited socket.
require "read_through"

def read(cache, key) = cache.get(key)&.force_encoding("utf-8") || "-"

def answer(cache, verb, *words)
  case verb
  when "fingerprint" then return [cache.client.samering_fingerprint]
  when "get" then return words.map { |key| read(cache, key) }
  when "set" then words.drop(1).each { |key| cache.set(key, "#{words.first}=#{key}") }
  else words.each { |key| cache.delete(key) }
  end
  ["done"]
end

path, every, *descriptors = ARGV
cache = ReadThrough.new(SameRing.watch(path, every: Float(every)), ttl: 600)
lines = descriptors.map { |descriptor| IO.new(Integer(descriptor), "r+:utf-8") }
while (line = lines.pop)
  fork do
    lines.each(&:close)
    line.sync = true
    line.each_line { |request| line.puts answer(cache, *request.split).join(" ") }
  end
  line.close
end
exit(Process.waitall.all? { |_, status| status.success? })
