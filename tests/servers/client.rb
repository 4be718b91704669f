# frozen_string_literal: true

# Stores or looks for keys with a real Ruby client, and prints those that it stored or found.
# Both adapters are always loaded, so a client without options also shows that it is untouched.
require "json"
require "samering/dalli"
require "samering/redis"

def dalli(servers, options)
  Dalli.logger.level = Logger::FATAL
  settings = { raw: true, socket_timeout: 20, socket_failure_delay: nil }
  Dalli::Client.new(servers, settings.merge(options))
end

def redis(servers, options)
  settings = options.empty? ? {} : { ring: SameRing::RedisRing.new(**options) }
  Redis::Distributed.new(servers.map { |address| "redis://#{address}/0" }, settings)
end

def attempt(client, action, key)
  return client.get(key) == "v" if action == "find"

  client.is_a?(Dalli::Client) ? client.set(key, "v", 0, raw: true) : client.set(key, "v")
rescue Redis::CannotConnectError
  false
end

job = JSON.parse($stdin.read.force_encoding("UTF-8"), symbolize_names: true)
client = method(job[:client]).call(job[:servers], job[:options])
puts JSON.generate(job[:keys].select { |key| attempt(client, job[:action], key) })
