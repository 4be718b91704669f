# frozen_string_literal: true

# Gives Dalli::Client the option +samering+: a ring, a scheme's name or a Hash of options.
#
#   Dalli::Client.new(servers, samering: "libmemcached")
#   Dalli::Client.new(samering: SameRing.watch("cache.ring"))
require "dalli"
require "samering"
require "samering/dalli/client"
