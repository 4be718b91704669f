# shellcheck shell=bash disable=SC2034,SC2154 # ../install shares its variables
# Go modules.

case $package in
consistenthash)
    version=$(sed -n 's/^require .* v//p' "$drivers/go/go.mod")
    copy_driver go go
    once go go mod tidy
    ;;
esac
