# frozen_string_literal: true

# Drives Dalli's ring.

require "dalli"

# Stands in for a server: the real one connects when asked whether it is alive.
Server = Struct.new(:name, :weight) do
  def alive? = true
end

servers = ring = nil
$stdin.each_line(chomp: true) do |line|
  case line.split("\t", -1)
  in ["ring", _] then servers = []
  in ["node", name, weight, *] then servers << Server.new(name, Integer(weight[/.+/] || 1))
  in ["build"] then ring = Dalli::Ring.new(servers, threadsafe: false)
  in ["get", key] then puts ring.server_for_key([key].pack("H*")).name
  end
end
