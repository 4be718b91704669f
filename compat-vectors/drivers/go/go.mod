module driver

go 1.18

require github.com/mbrostami/consistenthash/v2 v2.2.0
