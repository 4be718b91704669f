# frozen_string_literal: true

# Gives Dalli::Client the option +samering+: a scheme's name or a Hash of options.
#
#   Dalli::Client.new(servers, samering: "libmemcached")
require "dalli"
require "samering"
require "samering/dalli/client"
