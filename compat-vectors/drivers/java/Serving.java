import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The drivers' side of the protocol, for those written in Java. */
final class Serving {
    /** A node that was given no weight has 1. */
    record Node(String name, int weight, boolean weighted) {}

    interface Builder {
        /** Gives a function from a key to its owner's name. */
        Function<byte[], String> build(
                String scheme, Map<String, String> options, List<Node> nodes);
    }

    static String text(byte[] key) {
        return new String(key, UTF_8);
    }

    private static Node node(String name, String weight) {
        return new Node(name, weight.isEmpty() ? 1 : Integer.parseInt(weight), !weight.isEmpty());
    }

    static void serve(Builder builder) throws IOException {
        var requests = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        String scheme = null;
        Map<String, String> options = new HashMap<>();
        List<Node> nodes = new ArrayList<>();
        Function<byte[], String> owner = null;
        try (var answers = new PrintWriter(System.out, false, UTF_8)) {
            for (String line; (line = requests.readLine()) != null; ) {
                String[] fields = line.split("\t", -1);
                switch (fields[0]) {
                    case "ring" -> {
                        scheme = fields[1];
                        options.clear();
                        nodes.clear();
                    }
                    case "option" -> options.put(fields[1], fields[2]);
                    case "node" -> nodes.add(node(fields[1], fields[2]));
                    case "build" -> owner = builder.build(scheme, options, nodes);
                    case "get" -> answers.println(owner.apply(HexFormat.of().parseHex(fields[1])));
                    default -> throw new IllegalArgumentException(line);
                }
            }
        }
    }
}
