import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.google.code.yanf4j.core.Session;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import net.rubyeye.xmemcached.impl.KetamaMemcachedSessionLocator;
import net.rubyeye.xmemcached.networking.MemcachedSession;
import net.rubyeye.xmemcached.utils.InetSocketAddressWrapper;
import net.spy.memcached.ArrayModNodeLocator;
import net.spy.memcached.DefaultHashAlgorithm;
import net.spy.memcached.KetamaNodeLocator;
import net.spy.memcached.MemcachedNode;
import net.spy.memcached.NodeLocator;
import org.apache.kafka.clients.producer.internals.BuiltInPartitioner;
import redis.clients.jedis.util.ShardInfo;
import redis.clients.jedis.util.Sharded;

/** The Java clients, over stand-in servers. bench/README.md describes the protocol. */
@SuppressWarnings("deprecation")
public final class Runner {
    private static final String SCHEME = System.getenv("BENCH_SCHEME");

    private static MemcachedNode server(String name) {
        Map<String, Object> answers = Map.of("getSocketAddress", StandIns.address(name));
        return StandIns.of(MemcachedNode.class, name, answers);
    }

    private static Session session(String name) {
        InetSocketAddress address = StandIns.address(name);
        return StandIns.of(MemcachedSession.class, name, Map.of(
                "getRemoteSocketAddress", address,
                "getInetSocketAddressWrapper",
                new InetSocketAddressWrapper(address, 0, 1, null, false),
                "isClosed", false,
                "getWeight", 1));
    }

    private static ShardInfo<String> shard(String name) {
        return new ShardInfo<>(1) {
            @Override
            public String getName() {
                return SCHEME.equals("jedis-named") ? name : null;
            }

            @Override
            protected String createResource() {
                return name;
            }
        };
    }

    /** Gives a function from a key's index to an owner that prints as its name. */
    private static IntFunction<Object> build(List<String> names, String[] keys) {
        switch (System.getenv("BENCH_LIBRARY")) {
            case "spymemcached" -> {
                List<MemcachedNode> servers = names.stream().map(Runner::server).toList();
                NodeLocator locator = SCHEME.equals("spymemcached")
                        ? new KetamaNodeLocator(servers, DefaultHashAlgorithm.KETAMA_HASH)
                        : new ArrayModNodeLocator(servers, DefaultHashAlgorithm.NATIVE_HASH);
                // A String remembers its hashCode. A copy is hashed anew, as a request's key is.
                return SCHEME.equals("spymemcached")
                        ? i -> locator.getPrimary(keys[i])
                        : i -> locator.getPrimary(new String(keys[i]));
            }
            case "xmemcached" -> {
                var locator = new KetamaMemcachedSessionLocator();
                locator.updateSessions(names.stream().map(Runner::session).toList());
                return i -> locator.getSessionByKey(keys[i]);
            }
            case "jedis" -> {
                var ring = new Sharded<>(names.stream().map(Runner::shard).toList());
                return i -> ring.getShard(keys[i]);
            }
            case "kafka-clients" -> {
                byte[][] bytes =
                        Arrays.stream(keys).map(key -> key.getBytes(UTF_8)).toArray(byte[][]::new);
                return i -> names.get(BuiltInPartitioner.partitionForKey(bytes[i], names.size()));
            }
            default -> throw new IllegalArgumentException("unknown library");
        }
    }

    private static List<String> readLines(String variable) throws IOException {
        return Files.readAllLines(Path.of(System.getenv(variable)));
    }

    public static void main(String[] unused) throws IOException {
        String[] keys = readLines("BENCH_KEYS").toArray(String[]::new);
        IntFunction<Object> ring = build(readLines("BENCH_NODES"), keys);
        Object[] owners = new Object[keys.length];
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
                run(ring, first, count, owners);
            }
            long elapsed = clock.getCurrentThreadCpuTime() - start;
            System.out.println(words[0].equals("owners") ? names(owners, count) : elapsed);
        }
    }

    private static void run(IntFunction<Object> ring, int first, int count, Object[] owners) {
        for (int i = 0; i < count; i++) {
            owners[i] = ring.apply(first + i);
        }
    }

    private static String names(Object[] owners, int count) {
        return Arrays.stream(owners, 0, count).map(String::valueOf).collect(joining(" "));
    }
}
