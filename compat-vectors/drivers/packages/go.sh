# shellcheck shell=bash disable=SC2034,SC2154 # ../install shares its variables
# Go modules.

case $package in
consistenthash)
    version=$(sed -n 's/^require .* v//p' "$drivers/go/go.mod")
    copy_driver go go
    once go go mod tidy
    ;;
gomemcache | groupcache | go-redis | go-jump | grpc)
    version=$(sed -n "s|.*/$package\(/v[0-9]*\)\? v||p" "$drivers/go-clients/go.mod")
    # One program holds them all. Copying brings back a go.mod that must be completed again.
    copy_driver go-clients go-clients
    need go
    (cd "$home/go-clients" && go build -mod=mod -o driver) >&2
    ;;
esac
