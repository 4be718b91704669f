import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import redis.clients.jedis.util.Hashing;
import redis.clients.jedis.util.ShardInfo;
import redis.clients.jedis.util.Sharded;

/** Drives the ring under ShardedJedis, over shards that hold a name in place of a connection. */
@SuppressWarnings("deprecation")
public final class JedisDriver {
    private static final class Shard extends ShardInfo<String> {
        private final String name;
        private final boolean named;

        Shard(Serving.Node node, boolean named) {
            super(node.weight());
            this.name = node.name();
            this.named = named;
        }

        @Override
        protected String createResource() {
            return name;
        }

        @Override
        public String getName() {
            return named ? name : null;
        }
    }

    private static Function<byte[], String> build(
            String scheme, Map<String, String> options, List<Serving.Node> nodes) {
        var ring = new Sharded<>(
                nodes.stream().map(node -> new Shard(node, scheme.equals("jedis-named"))).toList(),
                "md5".equals(options.get("hash")) ? Hashing.MD5 : Hashing.MURMUR_HASH,
                options.containsKey("hash_tag") ? Sharded.DEFAULT_KEY_TAG_PATTERN : null);
        return key -> ring.getShard(Serving.text(key));
    }

    public static void main(String[] arguments) throws IOException {
        Serving.serve(JedisDriver::build);
    }
}
