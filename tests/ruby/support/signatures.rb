# frozen_string_literal: true

# Prints each class that the signatures declare, with its methods.
require "rbs"

parsed = RBS::Parser.parse_signature(File.read("#{__dir__}/../../../ruby/sig/samering.rbs"))
parsed.flatten.last.members.grep(RBS::AST::Declarations::Class).each do |type|
  members = type.members.grep_v(RBS::AST::Members::Private)
  names = members.map { |member| member.respond_to?(:new_name) ? member.new_name : member.name }
  puts ["SameRing::#{type.name}", *(names.grep(Symbol) - [:initialize]).sort].join(" ")
end
