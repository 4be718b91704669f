import static java.util.stream.Collectors.joining;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.lang.reflect.Proxy;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import net.spy.memcached.DefaultHashAlgorithm;
import net.spy.memcached.KetamaNodeLocator;
import net.spy.memcached.MemcachedNode;

/** spymemcached's ketama locator. bench/README.md describes the protocol. */
public final class Runner {
    /** A node that has an address and no connection. Names are IP literals, so none is resolved. */
    private static MemcachedNode standIn(String name) {
        String[] parts = name.split(":");
        InetSocketAddress address = new InetSocketAddress(parts[0], Integer.parseInt(parts[1]));
        return (MemcachedNode) Proxy.newProxyInstance(
            MemcachedNode.class.getClassLoader(),
            new Class<?>[] {MemcachedNode.class},
            (self, method, arguments) -> switch (method.getName()) {
                case "getSocketAddress" -> address;
                case "toString" -> name;
                case "hashCode" -> name.hashCode();
                case "equals" -> self == arguments[0];
                default -> throw new UnsupportedOperationException(method.getName());
            });
    }

    private static String[] readLines(String variable) throws IOException {
        return Files.readAllLines(Path.of(System.getenv(variable))).toArray(String[]::new);
    }

    public static void main(String[] unused) throws IOException {
        List<MemcachedNode> nodes = new ArrayList<>();
        for (String name : readLines("BENCH_NODES")) {
            nodes.add(standIn(name));
        }
        KetamaNodeLocator ring = new KetamaNodeLocator(nodes, DefaultHashAlgorithm.KETAMA_HASH);
        String[] keys = readLines("BENCH_KEYS");
        MemcachedNode[] owners = new MemcachedNode[keys.length];
        ThreadMXBean clock = ManagementFactory.getThreadMXBean();

        System.out.println("ready");
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
        for (String request; (request = input.readLine()) != null; ) {
            String[] words = request.split(" ");
            int first = Integer.parseInt(words[1]);
            int count = Integer.parseInt(words[2]);
            int passes = Integer.parseInt(words[3]);
            long start = clock.getCurrentThreadCpuTime();
            for (int pass = 0; pass < passes; pass++) {
                run(ring, keys, first, count, owners);
            }
            long elapsed = clock.getCurrentThreadCpuTime() - start;
            System.out.println(words[0].equals("owners") ? names(owners, count) : elapsed);
        }
    }

    private static void run(
            KetamaNodeLocator ring, String[] keys, int first, int count, MemcachedNode[] owners) {
        for (int i = 0; i < count; i++) {
            owners[i] = ring.getPrimary(keys[first + i]);
        }
    }

    private static String names(MemcachedNode[] owners, int count) {
        return Arrays.stream(owners, 0, count).map(String::valueOf).collect(joining(" "));
    }
}
