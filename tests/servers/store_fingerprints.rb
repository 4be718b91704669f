# frozen_string_literal: true

# What each kind of ActiveSupport's cache store gives as its fingerprint, with no Rails and no pool.
require "json"
require "logger"
require "samering/dalli"
require "samering/redis_cache_store"

servers, urls = JSON.parse($stdin.read).values_at("servers", "urls")
stores = {
  memcached: [:mem_cache_store, *servers, { samering: "balanced" }],
  redis: [:redis_cache_store, { ring: SameRing::Ring.new(urls, scheme: "balanced") }],
  stock_memcached: [:mem_cache_store, *servers, {}],
  stock_redis: [:redis_cache_store, { url: urls.first }],
  memory: [:memory_store, {}],
  null: [:null_store, {}]
}
fingerprints = stores.transform_values do |*arguments, options|
  ActiveSupport::Cache.lookup_store(*arguments, **options, pool: false).samering_fingerprint
end
puts JSON.generate(fingerprints)
