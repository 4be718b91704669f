# frozen_string_literal: true

# Answers for the Ruby module in `samering check`; participants.py describes the exchange.

begin
  require "samering"
rescue LoadError => e
  puts "missing #{e.message}"
  exit
end
puts "loaded"
$stdout.flush

$VERBOSE = nil # The command has already shown the ring's warnings.
path, *settings = ARGV
options = settings.each_slice(3).to_h do |name, type, value|
  [name.to_sym, type == "int" ? Integer(value) : value.dup.force_encoding(Encoding::UTF_8)]
end
ring = SameRing.load(path, **options)
puts ring.fingerprint
$stdin.binmode.each_line(chomp: true) { |key| puts ring.get(key).to_s.unpack1("H*") }
