import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import net.spy.memcached.ArrayModNodeLocator;
import net.spy.memcached.DefaultHashAlgorithm;
import net.spy.memcached.KetamaNodeKeyFormatter.Format;
import net.spy.memcached.KetamaNodeLocator;
import net.spy.memcached.MemcachedNode;
import net.spy.memcached.NodeLocator;

/** Drives spymemcached's two locators. */
public final class SpymemcachedDriver {
    private static Function<byte[], String> build(
            String scheme, Map<String, String> options, List<Serving.Node> nodes) {
        boolean weighted = nodes.stream().anyMatch(Serving.Node::weighted);
        List<MemcachedNode> servers = new ArrayList<>();
        Map<InetSocketAddress, Integer> weights = new HashMap<>();
        for (Serving.Node node : nodes) {
            InetSocketAddress address = StandIns.address(node.name());
            Map<String, Object> answers = Map.of("getSocketAddress", address);
            servers.add(StandIns.of(MemcachedNode.class, node.name(), answers));
            if (weighted) {
                weights.put(address, node.weight());
            }
        }
        boolean ketama = scheme.equals("spymemcached");
        String hashName = options.getOrDefault("hash", ketama ? "ketama" : "native");
        var hash = DefaultHashAlgorithm.valueOf(hashName.toUpperCase(Locale.ROOT) + "_HASH");
        NodeLocator locator = ketama
                ? new KetamaNodeLocator(servers, hash, Format.SPYMEMCACHED, weights)
                : new ArrayModNodeLocator(servers, hash);
        return key -> locator.getPrimary(Serving.text(key)).toString();
    }

    public static void main(String[] arguments) throws IOException {
        Serving.serve(SpymemcachedDriver::build);
    }
}
