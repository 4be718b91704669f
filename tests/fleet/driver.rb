# frozen_string_literal: true

# Answers calls with the Ruby module. languages.py describes the lines.
require "json"
require "samering"
require "set"

def integer(data)
  data.each_byte.inject(7) { |value, byte| ((value * 1_000_003) + (byte * 40_503)) % 4_294_967_291 }
end

def digest(data) = Array.new(4) { |i| integer(data.b + [i, i].pack("CC")) }.pack("V*")

def checksum(ring, keys)
  numbers = ring.nodes.each.with_index(1).to_h
  ring.get_many(keys).inject(0) { |total, owner| ((total * 31) + numbers[owner]) % 1_000_000_007 }
end

objects = { "samering" => SameRing }
generations = [nil]
FUNCTIONS = {
  "integer" => method(:integer), "digest" => method(:digest),
  "short" => ->(_) { "ab" }, "fraction" => ->(_) { 1.5 }
}.freeze
SPECIALS = {
  "bytes" => ->(digits) { [digits].pack("H*") },
  "position" => ->(digits) { digits.hex },
  "ratio" => ->((above, below)) { above.fdiv(below) },
  "function" => FUNCTIONS.method(:fetch),
  "object" => objects.method(:fetch),
  "records" => ->(name) { objects.fetch(name).then { |ring| ring.map { ring.node(_1) } } },
  "set" => :to_set.to_proc,
  "numbered" => ->((prefix, count)) { Array.new(count) { |number| "#{prefix}#{number}" } }
}.freeze
SPELLINGS = {
  "new" => ->(_, nodes, **options) { SameRing::Ring.new(nodes, **options) },
  "tokens" => ->(ring, position = 0, reverse = nil) { ring.tokens(position, reverse).first(30) },
  "restore" => ->(ring) { Marshal.load(Marshal.dump(ring)) },
  "previous" => ->(ring, keys) { ring.previous&.then { [_1.nodes, _1.get_many(keys)] } },
  "generation" => ->(ring) { (generations << ring.generation).last(2).uniq.size == 2 },
  "write" => ->(_, path, text) { File.binwrite(path, text) && nil },
  "checksum" => method(:checksum),
  "version" => ->(_) { SameRing::VERSION }
}.freeze

def revive(value)
  case value
  when Array then value.map { |item| revive(item) }
  when Hash
    return SPECIALS.fetch(value["special"]).call(value["detail"]) if value.key?("special")

    value.transform_values { |item| revive(item) }
  else value
  end
end

def plain(value)
  case value
  when String, Symbol then value.to_s.dup.force_encoding("ISO-8859-1").encode("UTF-8")
  when Proc, Method then "a function"
  when Hash, Struct then value.to_h { |key, item| [plain(key), plain(item)] }
  when Array then value.map { |item| plain(item) }
  else value
  end
end

def perform(target, name, arguments, keywords)
  return SPELLINGS[name].call(target, *arguments, **keywords) if SPELLINGS.key?(name)

  target.public_send(name, *arguments, **keywords)
end

$VERBOSE = nil
$stdin.each_line do |line|
  call = revive(JSON.parse(line))
  target = objects.fetch(call["on"])
  begin
    keywords = call["keywords"].transform_keys(&:to_sym)
    value = perform(target, call["name"], call["arguments"], keywords)
    objects[call["keep"]] = value unless call["keep"].empty?
    if value in SameRing::Ring | SameRing::Balancer
      value = value.equal?(target) ? "itself" : "another"
    end
    answer = { value: }
  rescue TypeError, SameRing::Error => e
    answer = { error: e.message, kind: e.is_a?(TypeError) ? "type" : "value" }
  end
  puts JSON.generate(plain(answer))
end
