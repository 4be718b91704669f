# frozen_string_literal: true

# A Rails application whose only mention of samering is its cache store. It loads the gems in the
# order given, as a Gemfile would, and writes the keys through every member of the store's pool.
require "json"
require "logger"
require "rails"

JOB = JSON.parse($stdin.read.force_encoding("UTF-8"), symbolize_names: true)
JOB[:gems].each { |name| require name }
MEMBERS = 3
POOL = Rails::VERSION::STRING.to_f >= 7.1 ? { pool: { size: MEMBERS } } : { pool_size: MEMBERS }

# The application.
class Shop < Rails::Application
  config.load_defaults Rails::VERSION::STRING.to_f
  config.root = __dir__
  config.eager_load = false
  config.logger = Logger.new(nil)
  config.secret_key_base = "unused"
  config.cache_store =
    if JOB[:file]
      ring = SameRing.watch(JOB[:file], every: 0.01)
      { "memcached" => [:mem_cache_store, { samering: ring, socket_timeout: 20, **POOL }],
        "redis" => [:redis_cache_store, { ring:, read_timeout: 20, **POOL }] }.fetch(JOB[:store])
    elsif JOB[:store] == "memcached"
      [:mem_cache_store, *JOB[:servers], { samering: "balanced", socket_timeout: 20, **POOL }]
    else
      ring = SameRing::RedisRing.new(scheme: "balanced")
      [:redis_cache_store, { url: JOB[:servers], ring:, read_timeout: 20, **POOL }]
    end
end
Shop.initialize!

# Each share of the keys is written by a new thread, while those before it hold their members.
def write_shares(pool, shares)
  return [] if shares.empty?

  pool.with do |member|
    shares.first.each { |key| Rails.cache.write(key, "v") }
    [member, *Thread.new { write_shares(pool, shares.drop(1)) }.value]
  end
end

pool = JOB[:store] == "memcached" ? Rails.cache.instance_variable_get(:@data) : Rails.cache.redis
if JOB[:file]
  write_shares(pool, [[]] * MEMBERS).each(&:samering_fingerprint)
  File.rename(JOB[:next_file], JOB[:file])
  wanted = SameRing.load(JOB[:file]).fingerprint
  1000.times { Rails.cache.samering_fingerprint == wanted ? break : sleep(0.01) }
end
members = write_shares(pool, JOB[:keys].each_slice(JOB[:keys].size / MEMBERS).to_a)
connections = members.flat_map { _1.respond_to?(:nodes) ? _1.nodes : _1.send(:ring).servers }
puts JSON.generate(found: Rails.cache.read_multi(*JOB[:keys]).keys.sort,
                   fingerprints: members.map(&:samering_fingerprint),
                   store_fingerprint: Rails.cache.samering_fingerprint,
                   ids: members.first.try(:nodes)&.map(&:id),
                   connections: connections.uniq.size)
