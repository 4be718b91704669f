import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import net.spy.memcached.DefaultHashAlgorithm;
import net.spy.memcached.KetamaNodeKeyFormatter.Format;
import net.spy.memcached.KetamaNodeLocator;
import net.spy.memcached.MemcachedNode;

/** Drives spymemcached's locator over stand-in nodes, which can neither resolve nor connect. */
public final class SpymemcachedDriver {
    /** Reads `10.0.1.1:11211` or `cache0/10.0.1.1:11211`. */
    private static InetSocketAddress address(String name) throws UnknownHostException {
        int slash = name.indexOf('/');
        String[] numbers = name.substring(slash + 1).split("[.:]");
        byte[] octets = new byte[4];
        for (int i = 0; i < octets.length; i++) {
            octets[i] = (byte) Integer.parseInt(numbers[i]);
        }
        String host = slash < 0 ? null : name.substring(0, slash);
        return new InetSocketAddress(
                InetAddress.getByAddress(host, octets), Integer.parseInt(numbers[4]));
    }

    private static MemcachedNode standIn(String name) throws UnknownHostException {
        InetSocketAddress address = address(name);
        InvocationHandler handler = (self, method, arguments) -> switch (method.getName()) {
            case "getSocketAddress" -> address;
            case "toString" -> name;
            case "hashCode" -> name.hashCode();
            case "equals" -> self == arguments[0];
            default -> throw new UnsupportedOperationException(method.getName());
        };
        Class<?>[] types = {MemcachedNode.class};
        return (MemcachedNode) Proxy.newProxyInstance(types[0].getClassLoader(), types, handler);
    }

    private static KetamaNodeLocator build(List<String[]> servers) throws UnknownHostException {
        boolean weighted = servers.stream().anyMatch(server -> !server[2].isEmpty());
        List<MemcachedNode> nodes = new ArrayList<>();
        Map<InetSocketAddress, Integer> weights = new HashMap<>();
        for (String[] server : servers) {
            nodes.add(standIn(server[1]));
            if (weighted) {
                int weight = server[2].isEmpty() ? 1 : Integer.parseInt(server[2]);
                weights.put(address(server[1]), weight);
            }
        }
        return new KetamaNodeLocator(
                nodes, DefaultHashAlgorithm.KETAMA_HASH, Format.SPYMEMCACHED, weights);
    }

    private static String decode(String hex) {
        return new String(HexFormat.of().parseHex(hex), UTF_8);
    }

    public static void main(String[] arguments) throws IOException {
        var requests = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        List<String[]> servers = new ArrayList<>();
        KetamaNodeLocator locator = null;
        try (var answers = new PrintWriter(System.out, false, UTF_8)) {
            for (String line; (line = requests.readLine()) != null; ) {
                String[] fields = line.split("\t", -1);
                switch (fields[0]) {
                    case "ring" -> servers.clear();
                    case "node" -> servers.add(fields);
                    case "build" -> locator = build(servers);
                    case "get" -> answers.println(locator.getPrimary(decode(fields[1])));
                    default -> throw new IllegalArgumentException(line);
                }
            }
        }
    }
}
