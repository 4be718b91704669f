AllCops:
  TargetRubyVersion: 3.1
  NewCops: enable
  SuggestExtensions: false
  Exclude: ["build/**/*", "dist/**/*", ".git/**/*"]

Layout/LineLength:
  Max: 100

Style/StringLiterals:
  EnforcedStyle: double_quotes

# mkmf is configured through global variables.
Style/GlobalVars:
  Exclude: ["**/extconf.rb"]

Metrics/MethodLength:
  Max: 20

# Every assertion counts as a branch, and a test class is a list.
Metrics/AbcSize:
  Max: 25
  Exclude: ["tests/**/*"]

Metrics/ClassLength:
  Exclude: ["tests/**/*"]
